//! Tests that run the real binary in scratch folders, one module per topic.

mod abacus;
mod accounts;
mod across_releases;
mod allocation;
mod calibration;
mod carrying_forward;
mod cases;
mod cohort_names;
mod command_line;
mod curves;
mod demo;
mod exports;
mod frps;
mod gaps;
mod generation_details;
mod generations;
mod headers;
mod ifrs17;
mod imports;
mod layout;
#[cfg(unix)]
mod nightly;
mod pensions;
mod pipeline_errors;
mod plausibility;
mod proof;
mod properties;
mod published;
mod releases;
mod report;
mod same_bytes;
mod scenarios;
mod shards;
mod stresses;
mod support;
mod whole_output;
