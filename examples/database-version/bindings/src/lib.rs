pub const VERSION: &str = concat!("PostgreSQL ", cfg_str!("global::postgres"));

/// Whether `MERGE` takes a `RETURNING` clause.
pub const MERGE_RETURNS: bool = cfg!(global::postgres = "17");
