#include "records/figure_json.hpp"

namespace ocbench {
namespace {

// In the order of CurveStyle.
const std::vector<std::string> style_names{"line", "dashed", "points", "line-and-points"};

template <class Item>
Json list_json(const std::vector<Item>& items, Json (*item_json)(const Item&)) {
  std::vector<Json> list;
  list.reserve(items.size());
  for (const Item& item : items) {
    list.push_back(item_json(item));
  }
  return Json::array(list);
}

Json curve_json(const Curve& curve) {
  return Json::object({{"name", curve.name},
                       {"style", style_names[static_cast<int>(curve.style)]},
                       {"x", Json::array(curve.x)},
                       {"y", Json::array(curve.y)}});
}

Json axis_json(const PanelAxis& axis) {
  return Json::object({{"label", axis.label}, {"logarithmic", axis.logarithmic}});
}

Json panel_json(const Panel& panel) {
  return Json::object({{"title", panel.title},
                       {"x", axis_json(panel.x)},
                       {"y", axis_json(panel.y)},
                       {"levels", Json::array(panel.levels)},
                       {"curves", list_json(panel.curves, curve_json)}});
}

Json figure_json(const Figure& figure) {
  return Json::object({{"paper", figure.paper},
                       {"place", figure.place},
                       {"caption", figure.caption},
                       {"beside", figure.beside},
                       {"panels", list_json(figure.panels, panel_json)}});
}

Curve read_curve(const JsonReader& json) {
  Curve curve{json["name"].text_or(""), json["x"].numbers(), json["y"].numbers(),
              static_cast<CurveStyle>(json["style"].choice(style_names))};
  if (curve.x.size() != curve.y.size()) {
    json.fail("needs as many values of `y` as of `x`");
  }
  return curve;
}

PanelAxis read_axis(const JsonReader& json) {
  return {json["label"].text_or(""), json["logarithmic"].flag_or(false)};
}

} // namespace

Json figures_json(const std::vector<Figure>& figures) { return list_json(figures, figure_json); }

Figure read_figure(const JsonReader& json) {
  Figure figure{.place = json["place"].text(),
                .caption = json["caption"].text_or(""),
                .beside = json["beside"].text_or(""),
                .paper = json["paper"].text()};
  for (const JsonReader& item : json["panels"].items()) {
    Panel panel{item["title"].text_or(""),
                read_axis(item["x"]),
                read_axis(item["y"]),
                {},
                item["levels"].numbers()};
    for (const JsonReader& curve : item["curves"].items()) {
      panel.curves.push_back(read_curve(curve));
    }
    figure.panels.push_back(std::move(panel));
  }
  return figure;
}

} // namespace ocbench
