#include <sys/resource.h>

#include <csignal>
#include <filesystem>

#include "testing/errors.hpp"
#include "testing/paths.hpp"
#include "text/files.hpp"
#include "text/suggest.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

using namespace std::string_literals;
using testing::input_error;
using testing::says;
namespace fs = std::filesystem;

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    const auto high = static_cast<char>(unit >> 8);
    const auto low = static_cast<char>(unit & 0xFF);
    bytes += big_endian ? std::string{high, low} : std::string{low, high};
  }
  return bytes;
}

std::string contents(const std::string& path) { return read_text_file(path, "file", 1 << 20); }

long files_in(const testing::TemporaryFolder& folder) {
  return std::distance(fs::directory_iterator(folder.path()), fs::directory_iterator());
}

TEST(DecodeText, EveryEncodingGivesUtf8) {
  const std::string expected = "a = θ² 𝑥\nb";
  EXPECT_EQ(decode_text(expected), expected);
  EXPECT_EQ(decode_text("\xEF\xBB\xBF" + expected), expected);
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(decode_text(utf16(u"\uFEFFa = θ² 𝑥\r\nb", big_endian)), expected);
    EXPECT_EQ(decode_text(utf16(u"a = θ² 𝑥\r\nb", big_endian)), expected);
  }
  EXPECT_EQ(decode_text("\xFF\xFE\0\0\xB8\x03\0\0"s), "θ");
  EXPECT_EQ(decode_text("x\xB2 \x96 2\xD7\xB5 \x93\xE9\x94 \x80"), "x² – 2×µ “é” €");
}

TEST(DecodeText, AStrayByteDoesNotGarbleTheRest) {
  EXPECT_EQ(decode_text("θ² # caf\xE9"), "θ² # café");
  // These first two bytes happen to be valid UTF-8 as well.
  EXPECT_EQ(decode_text("\xD7\xB5 \xB2 \xB2"), "×µ ² ²");
}

TEST(DecodeText, EveryLineEndingBecomesOneNewline) {
  EXPECT_EQ(decode_text("a\r\nb\rc\nd\r\r\ne\r\rf\x1A"), "a\nb\nc\nd\ne\n\nf");
}

TEST(DecodeText, BrokenUtf16LeavesAMarkAndNotAShorterNumber) {
  EXPECT_EQ(decode_text(utf16(u"\uFEFF1", false) + "2"), "1\uFFFD");
  EXPECT_EQ(decode_text("\xFF\xFE\x00\xD8"s), "\uFFFD");
}

TEST(ReadTextFile, NamesThePathAndTheCause) {
  const testing::TemporaryFolder folder;
  const auto error = [](const std::string& path) { return input_error([&] { contents(path); }); };
  EXPECT_TRUE(says(error(folder.path("gone")), "gone: cannot read the file: No such file"));
  EXPECT_TRUE(says(error(folder.path()), "Is a directory"));
  EXPECT_TRUE(says(error(folder.write("a.xlsx", "PK\3\4 and more\0"s)), "a.xlsx…not text"));
  EXPECT_TRUE(says(error(folder.write("big", std::string((1 << 20) + 1, 'x'))), "limit of 1 MiB"));
  EXPECT_TRUE(says(error("/dev/zero"), "limit of 1 MiB"));
}

TEST(WriteTextFile, ReplacesAFileBehindItsLinkAndKeepsItsPermissions) {
  const testing::TemporaryFolder folder;
  const std::string path = folder.write("résumé of runs.csv", "old and longer");
  fs::permissions(path, fs::perms(0640));
  fs::create_symlink("résumé of runs.csv", folder.path("link"));
  write_text_file(folder.path("link"), "new");
  EXPECT_EQ(contents(path), "new");
  EXPECT_EQ(fs::status(path).permissions(), fs::perms(0640));
  EXPECT_TRUE(fs::is_symlink(folder.path("link")));
  EXPECT_EQ(files_in(folder), 2);
}

TEST(WriteTextFile, AFullDiskIsFoundEarlyAndLosesNothing) {
  const testing::TemporaryFolder folder;
  const std::string path = folder.write("results", "old");
  // A limit on the size of files makes writes fail as a full disk does.
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small{2, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  const std::string early = input_error([&] { check_writable(path); });
  const std::string late = input_error([&] { write_text_file(path, "new results"); });
  setrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, handler);
  EXPECT_TRUE(says(early, "results: cannot write"));
  EXPECT_EQ(late, early);
  EXPECT_EQ(contents(path), "old");
  EXPECT_EQ(files_in(folder), 1);
}

TEST(CheckWritable, ChangesNothingAndFailsWhereWritingWould) {
  const testing::TemporaryFolder folder;
  check_writable(folder.path("new.json"));
  check_writable("/dev/null");
  EXPECT_EQ(files_in(folder), 0);
  const std::pair<std::string, std::string> cases[] = {
      {folder.path("no/such.json"), "no does not exist"},
      {folder.path(), "Is a directory"},
      {folder.write("file", "") + "/a.json", "Not a directory"},
      {folder.path(std::string(300, 'x')), "too long"},
      {"", "no file name"},
      {"/dev/full", "No space left"},
  };
  for (const auto& item : cases) {
    EXPECT_TRUE(says(input_error([&] { check_writable(item.first); }), item.second));
    EXPECT_TRUE(says(input_error([&] { write_text_file(item.first, "x"); }), item.second));
  }
}

TEST(Room, IsCheckedOnTheDiskThatWouldHoldTheFile) {
  const testing::TemporaryFolder folder;
  const std::string path = folder.path("new.json");
  const std::uintmax_t whole_disk = std::filesystem::space(folder.path()).capacity;
  EXPECT_NO_THROW(check_room(path, 1000));
  EXPECT_TRUE(says(input_error([&] { check_room(path, whole_disk + 1); }),
                   "new.json: cannot write…kB free…make room"));
}

TEST(Suggestion, NamesTheNearestWord) {
  const std::vector<std::string> known = {"rate", "initial", "final", "tolerance", "Thrust"};
  EXPECT_EQ(suggestion("rtae", known), "; did you mean 'rate'?");
  EXPECT_EQ(suggestion("inital", known), "; did you mean 'initial'?");
  EXPECT_EQ(suggestion("tol", known), "; did you mean 'tolerance'?");
  EXPECT_EQ(suggestion("THRUST", known), "; did you mean 'Thrust'?");
  EXPECT_EQ(suggestion("ｆｉｎａｌ", known), "; did you mean 'final'?");
  EXPECT_EQ(suggestion("rate", {}), "");
  EXPECT_EQ(suggestion("max_itr", {"max_steps", "max_iterations"}),
            "; did you mean 'max_iterations'?");
  EXPECT_EQ(suggestion("sgra", {"ipopt", "miele-sgra"}), "; did you mean 'miele-sgra'?");
}

TEST(Suggestion, ListsTheChoicesWhereNoneIsLikeTheWord) {
  EXPECT_EQ(did_you_mean("format", {"cost", "time"}), "");
  EXPECT_EQ(did_you_mean("--job", {"--help", "--set"}), "");
  EXPECT_EQ(suggestion("format", {"time", "cost"}), "; the choices are 'cost', 'time'");
  EXPECT_TRUE(suggestion("format", std::vector<std::string>(100, "x"))
                  .starts_with("; the nearest are 'x', "));
}

TEST(LowerCase, KnowsTheAlphabetsOfNames) { EXPECT_EQ(lower_case("Θ_É × ΩX₁ Ж"), "θ_é × ωx₁ ж"); }

TEST(Excerpt, IsShortAndCannotDriveATerminal) {
  EXPECT_EQ(excerpt("a\n\x1B[2J"), "a \uFFFD[2J");
  EXPECT_EQ(excerpt("θθθθ", 3), "θθθ...");
}

TEST(WithCaret, CountsCharactersAndShowsOneLine) {
  EXPECT_EQ(with_caret("a +\nθ² $ b\n+ c", 7), "    θ² $ b\n       ^");
  const std::string shown = with_caret(std::string(500, 'a') + "$" + std::string(500, 'b'), 500);
  EXPECT_LT(shown.size(), 200);
  EXPECT_EQ(shown.find('$'), shown.find('^') - shown.find('\n') - 1);
}

} // namespace
} // namespace ocbench
