fn main() {
    println!("{}", engine::renderers().join(", "));
}
