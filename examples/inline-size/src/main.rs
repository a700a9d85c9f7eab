use small_text::{CAPACITY, SmallText};

fn main() {
    let size = size_of::<SmallText>();
    println!("{CAPACITY} bytes of text fit in {size}");

    #[cfg(feature = "uuids")]
    println!("{}", uuid_text::nil().as_str());
}
