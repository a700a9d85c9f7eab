pub fn banner() -> String {
    format!("serving from the {} store", store::BACKEND)
}
