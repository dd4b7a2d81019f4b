#pragma once

#include <ocbench/record.hpp>

#include "records/json.hpp"

namespace ocbench {

/// Without `plots` the history and the trajectory are left out.
Json record_json(const Record& record, bool plots);

/// A status from its name.
Status read_status(const JsonReader& json);

/// Only the names, the status and the verdict are required, and unknown fields are passed over, so
/// that format 1 can gain fields.
Record read_record(const JsonReader& json);

} // namespace ocbench
