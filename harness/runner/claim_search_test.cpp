#include "runner/claim_search.hpp"

#include <gtest/gtest.h>

namespace ocbench {
namespace {

FoundClaim claim_in(std::string_view output, std::size_t block = 7) {
  ClaimSearch search;
  for (std::size_t at = 0; at < output.size(); at += block) {
    search.add(output.substr(at, block));
  }
  return search.finish();
}

TEST(ClaimSearch, FindsAClaimWhereverItStands) {
  const std::string noise(3000, '.');
  const std::string claims[] = {
      R"({"status": "stalled"})", "{\n  \"status\": \"stalled\",\n  \"x\": [1, NaN, {}]\n}",
      R"({"message": "a \"}\" {", "inner": {"status": 0}, "status": "x"})",
      R"({"x": ")" + noise + R"(", "status": "stalled"})"};
  const std::string befores[] = {"",
                                 noise,
                                 "iter 12  0.3",
                                 "set {\"a\n{{[",
                                 "\xEF\xBB\xBF",
                                 "{\"status\": \"converged\"}\n",
                                 "{'status': 1}\n"};
  const std::string afters[] = {"", "\nEXIT: status: 0\n" + noise, "45 } \xFF\n",
                                "\n{\"iterations\": 3}\n", "\n{\"cut"};
  for (const std::string& claim : claims) {
    for (const std::string& before : befores) {
      for (const std::string& after : afters) {
        const FoundClaim found = claim_in(std::string(before).append(claim).append(after));
        ASSERT_EQ(found.object, claim) << before << "…" << after;
        ASSERT_EQ(found.unreadable, "") << before << "…" << after;
      }
    }
  }
  EXPECT_EQ(claim_in(R"([{"result": {"status": "x"}}])").object, R"({"status": "x"})");
  EXPECT_EQ(claim_in("{\"seconds\": 1}\n{\"seconds\": 2}\n{\"a\": 1}").object, "{\"seconds\": 2}");
}

TEST(ClaimSearch, ReadsOtherEncodings) {
  EXPECT_EQ(claim_in("{\"status\": \"x\", \"message\": \"5 \xB5m\"}").object,
            R"({"status": "x", "message": "5 µm"})");
  std::string wide = "\xFF\xFE";
  for (const char letter : std::string_view(R"({"status": "x"})")) {
    wide += {letter, '\0'};
  }
  EXPECT_EQ(claim_in(wide).object, R"({"status": "x"})");
}

TEST(ClaimSearch, NoticesAClaimThatIsNotJson) {
  for (const char* output :
       {"{'status': 'stalled'}\nbye\n", "{\"status\": \"stalled\",}\nbye", "{\"status\": \"sta",
        "{\"sta\n", "{ status: 'stalled' }", "Dict(\"status\" => \"stalled\")",
        R"("{\"status\": \"stalled\"}")", "{\"status\": \"converged\"}\n{'status': 'stalled'}"}) {
    EXPECT_NE(claim_in(output).unreadable, "") << output;
  }
  for (const char* output : {"", " status: 0\n", "{1, 2, 3}", "the 'status' is fine", "{\"a\": 1}",
                             "{'return_status': 1}\ndone"}) {
    const FoundClaim found = claim_in(output);
    EXPECT_EQ(found.object + found.unreadable, "") << output;
  }
}

} // namespace
} // namespace ocbench
