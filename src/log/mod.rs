//! CSV and VCD logs, read as a stream of runs.
