//! Results as text, JSON, a web page and waveforms. Nothing here prints: it all returns strings.

mod changes;
mod columns;
mod html;
mod json;
mod junit;
mod monitor;
mod reasons;
mod reasons_json;
mod review;
mod rows;
mod stats;
mod style;
mod summary;
mod text;
mod timeline;
mod waveform;
mod witness;

pub use style::Style;
