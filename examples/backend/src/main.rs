fn main() {
    println!("{}", framework::banner());
    println!("logged in as {}", sessions::log_in("guest"));
}
