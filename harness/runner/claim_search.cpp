#include "runner/claim_search.hpp"

#include <algorithm>
#include <array>
#include <iterator>

#include "text/files.hpp"

namespace ocbench {
namespace {

/// A claim may carry a solver's own arrays. One that is still longer counts as unreadable.
constexpr std::size_t most_claim_bytes = std::size_t{64} << 20;
/// Bounds the recursion, and the work that a flood of open braces can cause.
constexpr int most_claim_depth = 32;
/// A `status` that stands outside JSON is recognised from this many bytes.
constexpr std::size_t key_lookahead = 256;

constexpr std::string_view white_space = " \t\r\n";
constexpr std::array<std::string_view, 4> other_claim_keys = {"message", "iterations",
                                                              "claimed_cost", "seconds"};

/// Finds where a JSON object ends, and which keys it has. It takes any bare word for a value, and
/// leaves it to the JSON reader to judge the one object that is kept.
class ObjectScanner {
public:
  explicit ObjectScanner(std::string_view text) : text_(text) {}

  bool scan() { return value(0); }
  std::size_t length() const { return at_; }
  /// After a failure, whether more text could still complete the object.
  bool ran_out() const { return at_ >= text_.size(); }

  bool has_status = false;
  bool has_other_claim = false;

private:
  bool take(char letter) {
    at_ = std::min(text_.find_first_not_of(white_space, at_), text_.size());
    const bool found = at_ < text_.size() && text_[at_] == letter;
    at_ += found ? 1 : 0;
    return found;
  }

  bool rest_of_string() {
    while (at_ < text_.size() && text_[at_] != '"' && text_[at_] != '\n') {
      at_ += text_[at_] == '\\' ? 2 : 1;
    }
    return at_ < text_.size() && text_[at_++] == '"';
  }

  bool member(int depth) {
    if (!take('"')) {
      return false;
    }
    const std::size_t start = at_;
    if (!rest_of_string()) {
      return false;
    }
    const std::string_view key = text_.substr(start, at_ - 1 - start);
    has_status |= depth == 0 && key == "status";
    has_other_claim |=
        depth == 0 && std::count(other_claim_keys.begin(), other_claim_keys.end(), key) > 0;
    return take(':') && value(depth + 1);
  }

  bool items(char closer, int depth) {
    if (take(closer)) {
      return true;
    }
    do {
      if (!(closer == '}' ? member(depth) : value(depth + 1))) {
        return false;
      }
    } while (take(','));
    return take(closer);
  }

  bool value(int depth) {
    if (take('"')) {
      return rest_of_string();
    }
    if (take('{') || take('[')) {
      return depth < most_claim_depth && items(text_[at_ - 1] == '{' ? '}' : ']', depth);
    }
    const std::size_t start = at_;
    at_ = std::min(text_.find_first_of("\"{}[]:, \t\r\n", at_), text_.size());
    return at_ > start;
  }

  std::string_view text_;
  std::size_t at_ = 0;
};

/// Whether the text starts with `status` as the key of a mapping in some language's own print:
/// `'status':`, `"status" =>` or `{status =`.
bool starts_with_status_key(std::string_view text) {
  constexpr std::string_view key = "status";
  const auto skip = [&](std::string_view letters) {
    text.remove_prefix(std::min(text.find_first_not_of(letters, 0), text.size()));
  };
  text = text.substr(1, key_lookahead);
  skip(white_space);
  if (!text.starts_with(key)) {
    return false;
  }
  text.remove_prefix(key.size());
  skip("\"'\\ ");
  return text.starts_with(':') || text.starts_with('=');
}

std::string line_from(std::string_view text) {
  text = text.substr(0, key_lookahead);
  return decode_text(text.substr(0, text.find_first_of("\r\n")));
}

} // namespace

void ClaimSearch::add(std::string_view bytes) {
  // Without its zero bytes, the JSON in UTF-16 output is the same as in any other.
  std::remove_copy(bytes.begin(), bytes.end(), std::back_inserter(pending_), '\0');
  if (pending_.size() > search_at_size_) {
    search(false);
    // A long object is scanned again each time, so the times must be few.
    search_at_size_ = 2 * pending_.size() + key_lookahead;
  }
}

FoundClaim ClaimSearch::finish() {
  search(true);
  if (!found_.has_status && found_.unreadable.empty()) {
    found_.unreadable = broken_last_line_;
  }
  return found_;
}

void ClaimSearch::search(bool at_end) {
  const std::string_view text = pending_;
  const std::size_t stop =
      at_end ? text.size() : text.size() - std::min(text.size(), 2 * key_lookahead);
  std::size_t at = 0;
  while (at < stop) {
    const std::string_view rest = text.substr(at);
    if (rest[0] == '{') {
      ObjectScanner scanner(rest);
      const bool whole = scanner.scan();
      if (!whole && scanner.ran_out() && !at_end && rest.size() < most_claim_bytes) {
        break;
      }
      if (whole && (scanner.has_status || scanner.has_other_claim)) {
        if (scanner.has_status) {
          found_ = {decode_text(rest.substr(0, scanner.length())), true, {}};
        } else if (!found_.has_status) {
          found_.object = decode_text(rest.substr(0, scanner.length()));
        }
        at += scanner.length();
        continue;
      }
      if (!whole && at_end && (rest.starts_with("{\"") || rest.starts_with("{'")) &&
          rest.find_first_not_of(white_space, rest.find('\n')) == std::string_view::npos) {
        broken_last_line_ = line_from(rest);
      }
    }
    if ((rest[0] == '{' || rest[0] == '"' || rest[0] == '\'') && starts_with_status_key(rest)) {
      found_.unreadable = line_from(rest);
    }
    ++at;
  }
  pending_.erase(0, at);
}

} // namespace ocbench
