use bindings::{MERGE_RETURNS, VERSION};

pub fn statement(table: &str) -> String {
    let returning = if MERGE_RETURNS { " RETURNING *" } else { "" };
    format!("[{VERSION}] MERGE INTO {table} USING changes{returning}")
}
