fn main() {
    println!("{}", schema::create_table("orders"));
}
