#include "report/text_table.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "report/words.hpp"

namespace ocbench {
namespace {

bool is_right(const TextTable& table, std::size_t column) {
  return column < table.alignment.size() && table.alignment[column] == 'r';
}

const char* column_class(const TextTable& table, std::size_t column) {
  const bool prose = column < table.alignment.size() && table.alignment[column] == 'p';
  return is_right(table, column) ? " class=r" : prose ? " class=prose" : "";
}

std::string markdown_row(const TextTable::Row& row) {
  std::string line = "|";
  for (const std::string& cell : row) {
    line += " " + markdown_text(cell) + " |";
  }
  return line + '\n';
}

std::string html_row(const TextTable& table, const TextTable::Row& row, const char* tag) {
  std::string line = "<tr>";
  for (std::size_t column = 0; column < row.size(); ++column) {
    line +=
        fmt::format("<{0}{1}>{2}</{0}>", tag, column_class(table, column), html_text(row[column]));
  }
  return line + "</tr>\n";
}

} // namespace

void drop_last_column(TextTable& table) {
  table.headings.pop_back();
  for (TextTable::Row& row : table.rows) {
    row.pop_back();
  }
}

std::string aligned(const TextTable& table, std::size_t indent) {
  std::vector<TextTable::Row> rows = table.rows;
  if (!table.headings.empty()) {
    rows.insert(rows.begin(), table.headings);
  }
  std::vector<std::size_t> widths;
  for (const TextTable::Row& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], text_width(row[column]));
    }
  }
  std::string text;
  for (const TextTable::Row& row : rows) {
    std::string line(indent, ' ');
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string cell = terminal_text(row[column]);
      const std::string padding(widths[column] - text_width(cell), ' ');
      line += is_right(table, column) ? padding + cell : cell + padding;
      line += "  ";
    }
    text += line.erase(line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::string markdown(const TextTable& table) {
  const TextTable::Row headings = table.headings.empty() ? TextTable::Row(2) : table.headings;
  std::string text = markdown_row(headings) + "|";
  for (std::size_t column = 0; column < headings.size(); ++column) {
    text += is_right(table, column) ? " ---: |" : " --- |";
  }
  text += '\n';
  for (const TextTable::Row& row : table.rows) {
    text += markdown_row(row);
  }
  return text;
}

std::string html(const TextTable& table, const std::string& css_class) {
  std::string text = fmt::format("<div class=scroll><table class=\"{}\">\n", css_class);
  if (!table.headings.empty()) {
    text += "<thead>" + html_row(table, table.headings, "th") + "</thead>";
  }
  for (const TextTable::Row& row : table.rows) {
    text += html_row(table, row, "td");
  }
  return text + "</table></div>\n";
}

} // namespace ocbench
