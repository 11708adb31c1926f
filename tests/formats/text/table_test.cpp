#include "formats/text/table.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <map>
#include <random>

#include "formats/text/table_file.h"
#include "formats/text/workbook.h"
#include "tests/complaint.h"
#include "tests/formats/scratch_folder.h"
#include "tests/shared_data.h"

namespace aspen {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using Rows = std::vector<std::vector<std::string>>;

const TableShape with_x_and_y{[](const Heading& heading) { return is_among(heading.name, "x y"); }};

Rows rows_of(TextFile file, Notes& notes, std::vector<std::size_t>* lines = nullptr) {
  Rows rows;
  Table table(file, with_x_and_y);
  for (; !table.cells.empty(); table.next_row()) {
    table.check_width();
    rows.emplace_back(table.cells.begin(), table.cells.end());
    if (lines != nullptr) lines->push_back(file.line_number());
  }
  table.finish(notes);
  return rows;
}

TEST(Table, GivesBackAnyCellsThatWereQuotedAsRfc4180Says) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    std::mt19937 random(seed);
    const char separator = ",;\t| "[seed % 5];
    Rows rows(1 + random() % 4);
    std::vector<std::size_t> lines, found_lines;
    std::string text = fmt::format("x{0}y{0}\"a\nremark\"{0}more\r\n", separator);
    for (std::vector<std::string>& row : rows) {
      lines.push_back(1 + std::ranges::count(text, '\n'));
      row = {std::to_string(random() % 100), "7", "a", "a"};
      text += row[0] + separator + row[1];
      for (std::string& cell : std::span(row).subspan(2)) {
        for (std::size_t size = random() % 8; size > 0; --size) cell += "\"\",;\t| \n#b"[random() % 10];
        cell += random() % 2 == 0 ? 'z' : '"';
        text += std::string{separator, '"'};
        for (const char letter : cell) text.append(letter == '"' ? 2 : 1, letter);
        text += '"';
      }
      text += "\r\n";
    }
    Notes notes;
    ASSERT_EQ(rows_of({"t.csv", text}, notes, &found_lines), rows) << text;
    EXPECT_EQ(found_lines, lines);
    EXPECT_THAT(notes, ElementsAre());
  }
}

TEST(Table, SaysWhichLinesItDoesNotTakeAsTheyStand) {
  Notes notes;
  EXPECT_EQ(
      rows_of({"t.csv",
               "x,y,name\n1,2,12\" oak\n3,4,\"old\" elm\n5,6,\"open\n7,8,\"ash\"\n#9,9,tag\nTotal,20,\n"},
              notes),
      (Rows{{"1", "2", "12\" oak"}, {"3", "4", "\"old\" elm"}, {"5", "6", "\"open"}, {"7", "8", "ash"}}));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("line 4: a quote is never closed"),
                                 HasSubstr("line 7: left out as a row of totals"),
                                 HasSubstr("line 6: left out as a comment")));
}

class Workbook : public testing::Test {
 protected:
  TextFile open(const std::string& sheet = "") {
    const WorkbookParts archive{[&](const std::string& path) {
                                  return parts.contains(path) ? std::optional(parts[path].size())
                                                              : std::nullopt;
                                },
                                [&](const std::string& path) { return parts[path]; }};
    return read_workbook("w.xlsx", archive, sheet, notes);
  }

  std::map<std::string, std::string> parts{
      {"xl/workbook.xml",
       R"(<x:workbook><x:sheets><x:sheet name="About" r:id="a"/><x:sheet name="Trees" r:id="b"/></x:sheets></x:workbook>)"},
      {"xl/_rels/workbook.xml.rels",
       R"(<Relationships><Relationship Id="a" Type="t/worksheet" Target="a.xml"/><Relationship Id="b" Type="t/worksheet" Target="/xl/b.xml"/>
          <Relationship Id="c" Type="t/sharedStrings" Target="c.xml"/><Relationship Id="d" Type="t/styles" Target="d.xml"/></Relationships>)"},
      {"xl/a.xml",
       R"(<worksheet><sheetData><row><c t="str"><v>Read me</v></c></row></sheetData></worksheet>)"},
      {"xl/b.xml", R"(<worksheet><sheetData>
          <row r="2"><c r="B2" t="s"><v>0</v></c><c r="C2" t="s"><v>1</v></c><c r="E2" t="s"><v>2</v></c></row>
          <row r="3"><c r="B3" s="2"><v>1.5</v></c><c r="C3"><f>1+1</f><v>2</v></c><c r="E3" s="1"><v>45352.75</v></c></row>
          <row r="7"><c r="B7"><v>3</v></c><c r="C7"><v>4</v></c><c r="D7" t="s"><v>2</v></c></row></sheetData></worksheet>)"},
      {"xl/c.xml",
       R"(<sst><si><t>x</t></si><si><t>y</t></si><si><r><t>"A" &amp;</t></r><r><t> </t></r><r><t>B</t></r></si></sst>)"},
      {"xl/d.xml",
       R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0 &quot;days&quot;"/></numFmts>
          <cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="164"/></cellXfs></styleSheet>)"}};
  Notes notes;
};

TEST_F(Workbook, GivesItsLargestSheetWithItsRowsNumbersAndDates) {
  std::vector<std::size_t> lines;
  EXPECT_EQ(rows_of(open(), notes, &lines),
            (Rows{{"", "1.5", "2", "", "2024-03-01 18:00:00.000"}, {"", "3", "4", "\"A\" & B", ""}}));
  EXPECT_THAT(lines, ElementsAre(3, 7));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("largest sheet, 'Trees'; --sheet picks among 'About', 'Trees'")));
  EXPECT_EQ(open("about").rest(), "\"Read me\"\n");
  EXPECT_EQ(open("2").names().of(7), "w.xlsx, row 7");
}

TEST_F(Workbook, NamesWhatIsWrongWithIt) {
  EXPECT_THAT(complaint_of([&] { open("Plots"); }), HasSubstr("no sheet 'Plots'; its sheets are"));
  parts["xl/c.xml"] = "<sst/>";
  EXPECT_THAT(complaint_of([&] { open(); }), HasSubstr("names a text that it lacks"));
  parts["xl/b.xml"].pop_back();
  EXPECT_THAT(complaint_of([&] { open(); }), HasSubstr("'xl/b.xml' is damaged"));
  ScratchFolder folder;
  const std::string whole = contents(test_case("plants/list.xlsx"));
  EXPECT_THAT(complaint_of([&] { open_table(folder.write("cut.xlsx", whole.substr(0, 700)), {}, notes); }),
              HasSubstr("cut off"));
}

}  // namespace
}  // namespace aspen
