//! The tester, run forward over a log.
