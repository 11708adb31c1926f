#include "formats/text/workbook.h"

#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>
#include <memory>
#include <pugixml.hpp>

#include "formats/io/cells.h"
#include "formats/io/gzip.h"

// Office Open XML, as ECMA-376 has it. libzip unpacks the parts, and pugixml parses them.

namespace aspen {
namespace {

/// Of one part, inflated, and of the table that is made.
constexpr std::size_t largest_part = std::size_t{1} << 30;
/// Excel's own limits.
constexpr std::size_t most_sheet_rows = 1 << 20, most_sheet_columns = 1 << 14;

/// Some writers give every name a prefix.
bool is_named(const char* name, std::string_view local) {
  const std::string_view whole = name;
  return whole.substr(whole.find(':') + 1) == local;
}

std::vector<pugi::xml_node> children_of(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node node : parent.children()) {
    if (is_named(node.name(), name)) found.push_back(node);
  }
  return found;
}

pugi::xml_node child_of(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node node) { return is_named(node.name(), name); });
}

/// Plain, or in runs of several styles.
std::string rich_text(pugi::xml_node item) {
  std::string text = child_of(item, "t").child_value();
  for (const pugi::xml_node run : children_of(item, "r")) text += child_of(run, "t").child_value();
  return text;
}

/// Whether a number format has days, hours or seconds outside its quotes and brackets.
bool shows_time(std::string_view code) {
  char closing = 0;
  for (std::size_t i = 0; i < code.size(); ++i) {
    if (closing != 0) {
      if (code[i] == closing) closing = 0;
    } else if (code[i] == '"' || code[i] == '[') {
      closing = code[i] == '[' ? ']' : '"';
    } else if (code[i] == '\\' || code[i] == '_') {
      ++i;
    } else if (std::string_view("ydhsYDHS").find(code[i]) != std::string_view::npos) {
      return true;
    }
  }
  return false;
}

/// From days since the workbook's epoch. Less than one is a time of day.
std::string time_text(double serial, bool from_1904) {
  using namespace std::chrono;
  const milliseconds whole(std::llround(serial * 86'400'000));
  const year_month_day date = sys_days(from_1904 ? 1904y / 1 / 1 : 1899y / 12 / 30) + floor<days>(whole);
  const std::int64_t time = (whole - floor<days>(whole)).count();
  std::string clock = fmt::format("{:02}:{:02}:{:02}.{:03}", time / 3'600'000, time / 60'000 % 60,
                                  time / 1000 % 60, time % 1000);
  if (serial < 1) return clock;
  return fmt::format("{}-{:02}-{:02} {}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                     static_cast<unsigned>(date.day()), clock);
}

class WorkbookReader {
 public:
  WorkbookReader(const std::string& name, const WorkbookParts& parts) : name_(name), parts_(parts) {
    if (!parts.size("xl/workbook.xml"))
      fail("it is a zip archive, and no .xlsx workbook; unpack it, or save its table as .xlsx or CSV");
    read_contents();
  }

  TextFile read(const std::string& wanted, Notes& notes) {
    const Sheet& sheet = choose(wanted, notes);
    pugi::xml_document document;
    std::vector<std::pair<std::string, std::size_t>> lines;  // Each with its count of cells.
    std::size_t width = 0;
    room_ = std::min<std::uint64_t>(largest_part, most_inflated_bytes(sheet.size / 10));
    for (const pugi::xml_node row : children_of(child_of(load(sheet.path, document), "sheetData"), "row")) {
      const std::size_t number = row.attribute("r").as_uint(lines.size() + 1);
      if (number <= lines.size() || number > most_sheet_rows)
        fail(fmt::format("its row {} is out of place", number));
      lines.resize(number);
      lines.back() = line_of(row);
      width = std::max(width, lines.back().second);
    }
    if (width == 0) fail(fmt::format("its sheet {} is empty", excerpt(sheet.name)));
    std::string text;
    for (const auto& [line, cells] : lines) {
      spend(cells > 0 ? width - cells : 0);
      text.append(line).append(cells > 0 ? width - cells : 0, '\t') += '\n';
    }
    return {LineNames{name_, "row"}, std::move(text)};
  }

 private:
  struct Sheet {
    std::string name, path;
    std::size_t size = 0;
    bool is_hidden = false;
  };

  [[noreturn]] void fail(std::string_view cause) const { throw Error(fmt::format("{}: {}", name_, cause)); }

  void spend(std::size_t bytes) {
    if (bytes > room_) fail("its sheet unfolds to too much text; copy the table alone to a new workbook");
    room_ -= bytes;
  }

  pugi::xml_node load(const std::string& path, pugi::xml_document& document) const {
    if (!parts_.size(path)) fail(fmt::format("it lacks its part {}; save it again", excerpt(path)));
    const std::string bytes = parts_.read(path);
    const pugi::xml_parse_result result =
        document.load_buffer(bytes.data(), bytes.size(), pugi::parse_default | pugi::parse_ws_pcdata_single);
    if (!result)
      fail(fmt::format("its part {} is damaged ({}); save it again", excerpt(path), result.description()));
    return document.document_element();
  }

  void read_contents() {
    pugi::xml_document document;
    std::map<std::string, std::string> worksheets;
    for (const pugi::xml_node link :
         children_of(load("xl/_rels/workbook.xml.rels", document), "Relationship")) {
      const std::string_view type = link.attribute("Type").value();
      const std::string target = link.attribute("Target").value();
      const std::string path = target.starts_with('/') ? target.substr(1) : "xl/" + target;
      if (type.ends_with("/worksheet")) worksheets[link.attribute("Id").value()] = path;
      if (type.ends_with("/sharedStrings") && strings_.empty()) read_strings(path);
      if (type.ends_with("/styles") && is_time_.empty()) read_styles(path);
    }
    const pugi::xml_node book = load("xl/workbook.xml", document);
    from_1904_ = child_of(book, "workbookPr").attribute("date1904").as_bool();
    for (const pugi::xml_node sheet : children_of(child_of(book, "sheets"), "sheet")) {
      const auto found = worksheets.find(
          sheet.find_attribute([](pugi::xml_attribute each) { return is_named(each.name(), "id"); }).value());
      if (found == worksheets.end()) continue;
      sheets_.push_back({sheet.attribute("name").value(), found->second,
                         parts_.size(found->second).value_or(0),
                         std::string_view(sheet.attribute("state").as_string("visible")) != "visible"});
    }
    if (sheets_.empty()) fail("it has no worksheet");
  }

  void read_strings(const std::string& path) {
    pugi::xml_document document;
    for (const pugi::xml_node item : children_of(load(path, document), "si"))
      strings_.push_back(rich_text(item));
    // Also where it has none, so that it is read only once.
    strings_.emplace_back();
  }

  void read_styles(const std::string& path) {
    pugi::xml_document document;
    const pugi::xml_node styles = load(path, document);
    std::map<unsigned, bool> own;
    for (const pugi::xml_node format : children_of(child_of(styles, "numFmts"), "numFmt"))
      own[format.attribute("numFmtId").as_uint()] = shows_time(format.attribute("formatCode").value());
    for (const pugi::xml_node style : children_of(child_of(styles, "cellXfs"), "xf")) {
      const unsigned id = style.attribute("numFmtId").as_uint();
      is_time_.push_back(own.contains(id) ? own[id] : (id >= 14 && id <= 22) || (id >= 45 && id <= 47));
    }
    is_time_.push_back(false);
  }

  const Sheet& choose(const std::string& wanted, Notes& notes) const {
    std::vector<std::string> names;
    for (const Sheet& sheet : sheets_) names.push_back(excerpt(sheet.name));
    if (wanted.empty()) {
      const Sheet& largest = *std::ranges::max_element(
          sheets_, {}, [](const Sheet& sheet) { return std::pair(!sheet.is_hidden, sheet.size); });
      if (sheets_.size() > 1) {
        notes.push_back(fmt::format("{}: reading its largest sheet, {}; --sheet picks among {}", name_,
                                    excerpt(largest.name), listed(names, 20)));
      }
      return largest;
    }
    for (const bool by_number : {false, true}) {
      for (std::size_t i = 0; i < sheets_.size(); ++i) {
        if (lower_case(wanted) == (by_number ? std::to_string(i + 1) : lower_case(sheets_[i].name)))
          return sheets_[i];
      }
    }
    fail(fmt::format("it has no sheet {}; its sheets are {}", excerpt(wanted), listed(names, 20)));
  }

  [[nodiscard]] std::string text_of(pugi::xml_node cell) const {
    const std::string_view type = cell.attribute("t").as_string("n");
    const pugi::xml_text value = child_of(cell, "v").text();
    if (type == "inlineStr") return rich_text(child_of(cell, "is"));
    if (!value) return {};
    if (type == "b") return value.as_bool() ? "TRUE" : "FALSE";
    if (type == "s") {
      if (value.as_uint() + std::size_t{1} >= strings_.size())
        fail("a cell names a text that it lacks; save it again");
      return strings_[value.as_uint()];
    }
    const std::size_t style = cell.attribute("s").as_uint();
    const double serial = parse_number(value.get()).value_or(-1);
    const bool is_time =
        type == "n" && style < is_time_.size() && is_time_[style] && serial >= 0 && serial < 3e6;
    return is_time ? time_text(serial, from_1904_) : value.get();
  }

  std::pair<std::string, std::size_t> line_of(pugi::xml_node row) {
    std::string line;
    std::size_t column = 0, filled = 0;
    for (const pugi::xml_node cell : children_of(row, "c")) {
      std::size_t stated = 0;
      for (const char* letter = cell.attribute("r").value();
           *letter >= 'A' && *letter <= 'Z' && stated <= most_sheet_columns; ++letter)
        stated = 26 * stated + (*letter - 'A' + 1);
      column = stated > 0 ? stated : column + 1;
      if (column <= filled || column > most_sheet_columns)
        fail(fmt::format("its cell {} is out of place", excerpt(cell.attribute("r").value())));
      const std::string text = text_of(cell);
      if (text.empty()) continue;
      spend(text.size() + column - filled + 2);
      line.append(column - std::max<std::size_t>(filled, 1), '\t').append(quoted_cell(text));
      filled = column;
    }
    return {line, filled};
  }

  const std::string& name_;
  const WorkbookParts& parts_;
  std::vector<Sheet> sheets_;
  std::vector<std::string> strings_;
  std::vector<bool> is_time_;  ///< By style.
  bool from_1904_ = false;
  std::size_t room_ = 0;
};

}  // namespace

TextFile read_workbook(const std::string& name, const WorkbookParts& parts, const std::string& sheet,
                       Notes& notes) {
  return WorkbookReader(name, parts).read(sheet, notes);
}

TextFile read_workbook(const std::string& name, std::string_view bytes, const std::string& sheet,
                       Notes& notes) {
  const std::string damage = name + ": it is damaged or cut off; copy or save it again";
  zip_source_t* const source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  const std::unique_ptr<zip_t, void (*)(zip_t*)> archive(zip_open_from_source(source, ZIP_RDONLY, nullptr),
                                                         zip_discard);
  if (!archive) {
    zip_source_free(source);
    throw Error(damage);
  }
  WorkbookParts parts;
  parts.size = [&](const std::string& path) {
    zip_stat_t status{};
    const bool is_there = zip_stat(archive.get(), path.c_str(), ZIP_FL_NOCASE, &status) == 0;
    return is_there ? std::optional<std::size_t>(status.size) : std::nullopt;
  };
  parts.read = [&](const std::string& path) {
    const std::size_t size = parts.size(path).value_or(0);
    if (size > std::min<std::uint64_t>(largest_part, most_inflated_bytes(bytes.size())))
      throw Error(name +
                  ": a part of it inflates to over 1 GiB, or 200 times the file; save the table as CSV");
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
        zip_fopen(archive.get(), path.c_str(), ZIP_FL_NOCASE), zip_fclose);
    std::string part(size, 0);
    // Reading on to the end is what checks the sum.
    char beyond = 0;
    if (!file || zip_fread(file.get(), part.data(), size) != std::ssize(part) ||
        zip_fread(file.get(), &beyond, 1) != 0)
      throw Error(damage);
    return part;
  };
  return read_workbook(name, parts, sheet, notes);
}

}  // namespace aspen
