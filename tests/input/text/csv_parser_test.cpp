#include "text/csv_parser.hpp"

#include <gtest/gtest.h>

namespace shardwave {
namespace {

TEST(CsvParser, SplitsALineAsASpreadsheetSavesIt) {
  EXPECT_EQ(split_csv_line(R"(a, "b, ""c""" ," d ",,)", ','),
            (CsvRow{"a", "b, \"c\"", "d", "", ""}));
  EXPECT_EQ(split_csv_line("\t1,5\t\t 2 ", '\t'), (CsvRow{"", "1,5", "", "2"}));
  EXPECT_EQ(split_csv_line("", ';'), CsvRow{""});
}

TEST(CsvParser, TakesAQuoteInsideACellForText) {
  EXPECT_EQ(split_csv_line(R"(time;gauge at 12";p)", ';'), (CsvRow{"time", "gauge at 12\"", "p"}));
}

TEST(CsvParser, TakesOnlyWholeRows) {
  std::string_view text = " a ,\"b\nc\"\r\n1,2\n3,4";
  CsvRow row;
  ASSERT_TRUE(take_csv_row(text, row));
  EXPECT_EQ(row, (CsvRow{" a ", "b\nc"}));
  ASSERT_TRUE(take_csv_row(text, row));
  EXPECT_EQ(row, (CsvRow{"1", "2"}));
  EXPECT_FALSE(take_csv_row(text, row));
}

}  // namespace
}  // namespace shardwave
