fn main() {
    let entry = std::env::args().nth(1).unwrap_or("hello".to_owned());
    let checksum = git_pack::checksum(entry.as_bytes());
    println!("{checksum:08x} from {}", git_pack::library());
}
