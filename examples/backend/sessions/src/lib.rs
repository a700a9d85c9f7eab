pub fn log_in(user: &str) -> String {
    let mut store = store::Store::default();
    store.put(user);
    store.take().expect("the store keeps what it is given")
}
