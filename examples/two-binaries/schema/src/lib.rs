#[cfg(global::dialect = "postgres")]
const KEY: &str = "BIGSERIAL";

#[cfg(global::dialect = "mysql")]
const KEY: &str = "BIGINT AUTO_INCREMENT";

pub fn create_table(name: &str) -> String {
    format!("CREATE TABLE {name} (id {KEY} PRIMARY KEY)")
}
