#pragma once

#include <vector>

#include "records/json.hpp"
#include "reproduction/figure.hpp"

namespace ocbench {

Json figures_json(const std::vector<Figure>& figures);
Figure read_figure(const JsonReader& json);

} // namespace ocbench
