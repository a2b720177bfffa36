//! EGI's (Net Station's) two formats.

pub mod mff;
pub mod simple;
