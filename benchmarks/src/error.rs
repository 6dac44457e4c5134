//! Any error stops the report, so none needs a type of its own.

pub(crate) type Result<T, E = Box<dyn std::error::Error>> = std::result::Result<T, E>;
