#include "tools/charts/markup.h"

#include <fmt/format.h>

#include "tools/charts/report_files.h"

namespace aspen::charts {

std::string escaped(std::string_view text) {
  std::string html;
  for (const char letter : text) {
    if (std::string_view("&<>\"'").find(letter) == std::string_view::npos) {
      html += letter;
    } else {
      html += fmt::format("&#{};", int{letter});
    }
  }
  return html;
}

std::string element(std::string_view tag, std::string_view content, std::string_view classes) {
  if (classes.empty()) return fmt::format("<{0}>{1}</{0}>", tag, content);
  return fmt::format("<{0} class=\"{2}\">{1}</{0}>", tag, content, classes);
}

std::string grouped(std::size_t number) {
  return number < 1000 ? std::to_string(number)
                       : fmt::format("{},{:03}", grouped(number / 1000), number % 1000);
}

std::string table(const std::vector<std::vector<std::string>>& rows) {
  std::string html;
  for (const std::vector<std::string>& row : rows) {
    std::string cells;
    for (const std::string& cell : row) cells += element(html.empty() || cells.empty() ? "th" : "td", cell);
    html += element("tr", cells) + '\n';
  }
  return element("div", element("table", html), "table");
}

std::string figure(std::string_view caption, std::string_view graphic) {
  return element("figure", element("figcaption", caption).append(graphic)) + '\n';
}

std::string section(std::string_view title, std::string_view lead, std::string_view body) {
  return element("section", element("h2", title) + element("p", lead).append(body)) + '\n';
}

std::string page(std::string_view kind, std::string_view subject, std::string_view facts,
                 std::string_view body) {
  return fmt::format(R"(<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{1}: {0}</title>
<style>{2}</style>
</head>
<body>
<header><p>{0}</p><h1>{1}</h1><p>{3}</p></header>
{4}</body>
</html>
)",
                     kind, subject, report_files().at("report.css"), facts, body);
}

}  // namespace aspen::charts
