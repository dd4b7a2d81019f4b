#include "files/table.hpp"

#include "files/csv.hpp"
#include "text/files.hpp"

namespace ocbench {

void write_table(const Table& table, const std::string& path) {
  std::string text;
  for (const std::string& column : table.columns) {
    text += &column == table.columns.data() ? "" : ",";
    append_cell(text, column);
  }
  text += '\n';
  for (int row = 0; row < table.values.rows(); ++row) {
    for (int column = 0; column < table.values.columns(); ++column) {
      text += column == 0 ? "" : ",";
      append_number(text, table.values[row][column]);
    }
    text += '\n';
  }
  write_text_file(path, text);
}

} // namespace ocbench
