//! Requirements watched over a log.
