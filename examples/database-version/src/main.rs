fn main() {
    println!("{}", upsert::statement("stock"));
}
