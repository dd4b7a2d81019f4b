#include "cli/manual.hpp"

#include <fmt/format.h>

#include "report/words.hpp"

namespace ocbench {
namespace {

/// Text that roff prints as it is, even at the start of a line.
std::string roff_text(const std::string& text) {
  std::string safe = text.starts_with('.') ? "\\&" : "";
  for (const char letter : text) {
    safe += letter == '\\'   ? "\\e"
            : letter == '-'  ? "\\-"
            : letter == '\'' ? "\\(aq"
            : letter == '`'  ? "\\(ga"
                             : std::string(1, letter);
  }
  return safe;
}

std::string roff_argument(const ArgumentDescription& argument) {
  return fmt::format(R"(\f{}{}\fR{})", argument.is_option() ? 'B' : 'I', roff_text(argument.name),
                     argument.value.empty() ? "" : R"( \fI)" + argument.value + R"(\fR)");
}

std::string roff_synopsis(const CommandDescription& command) {
  std::string line = fmt::format(R"(\fBocbench {}\fR)", command.name);
  bool has_options = false;
  for (const ArgumentDescription& argument : command.arguments) {
    if (argument.required) {
      line += " " + roff_argument(argument);
    } else if (!argument.is_option()) {
      line += fmt::format(" [{}]{}", roff_argument(argument), argument.repeats ? "..." : "");
    } else {
      has_options = true;
    }
  }
  return line + (has_options ? R"( [\fIOPTION\fR]...)" : "");
}

std::string shell_word(const std::string& text) {
  std::string quoted = "'";
  for (const char letter : text) {
    quoted += letter == '\'' ? R"('\'')" : std::string(1, letter);
  }
  return quoted + "'";
}

/// Text inside the specification of an argument for zsh's _arguments.
std::string zsh_text(const std::string& text) {
  std::string safe;
  for (const char letter : text) {
    safe += std::string_view("[]:\\").find(letter) == std::string_view::npos ? "" : "\\";
    safe += letter;
  }
  return safe;
}

std::string zsh_specification(const ArgumentDescription& argument) {
  const std::string action =
      argument.suggestions.empty()
          ? (argument.value == "N" || argument.value == "NUMBER" ? " " : "_files")
          : fmt::format("{{compadd -- {}; _files}}", join(argument.suggestions, " "));
  const char* repeats = argument.repeats ? "*" : "";
  if (!argument.is_option()) {
    return fmt::format("{}:{}:{}", repeats, argument.name, action);
  }
  if (argument.value.empty()) {
    return fmt::format("{}[{}]", argument.name, zsh_text(argument.help));
  }
  return fmt::format("{}{}=[{}]:{}:{}", repeats, argument.name, zsh_text(argument.help),
                     argument.value, action);
}

} // namespace

std::string man_page(const std::vector<CommandDescription>& commands) {
  std::string page = R"(.TH OCBENCH 1
.nh
.ad l
.SH NAME
ocbench \- solve optimal control problems, and have a referee judge the answers
.SH SYNOPSIS
.nf
)";
  for (const CommandDescription& command : commands) {
    page += roff_synopsis(command) + "\n";
  }
  page += R"(.fi
.SH DESCRIPTION
A solver makes claims, and an independent referee decides.
It integrates the returned controls again, and works out the cost and the constraint error itself.
.SH COMMANDS
)";
  for (const CommandDescription& command : commands) {
    page += fmt::format(".SS {}\n{}.\n", command.name, roff_text(command.summary));
    for (const ArgumentDescription& argument : command.arguments) {
      page += fmt::format(".TP\n{}\n{}.{}\n", roff_argument(argument), roff_text(argument.help),
                          argument.repeats && argument.is_option() ? " May be repeated." : "");
    }
  }
  return page + R"(.SH EXIT STATUS
.TP
0
Done, and the answer holds.
.TP
1
Done, and it does not hold.
.TP
2
Bad usage or input, with the cause on standard error.
.SH SEE ALSO
The full manual starts at \fIshare/doc/ocbench/README.md\fR, under the prefix of the installation.
)";
}

std::string bash_completion(const std::vector<CommandDescription>& commands) {
  std::vector<std::string> names;
  std::string cases;
  for (const CommandDescription& command : commands) {
    names.push_back(command.name);
    std::vector<std::string> options = {"--help"};
    std::vector<std::string> positional;
    std::string values;
    for (const ArgumentDescription& argument : command.arguments) {
      if (!argument.is_option()) {
        positional.insert(positional.end(), argument.suggestions.begin(),
                          argument.suggestions.end());
        continue;
      }
      options.push_back(argument.name);
      if (!argument.value.empty()) {
        values += fmt::format("        {}) words={} ;;\n", argument.name,
                              shell_word(join(argument.suggestions, " ")));
      }
    }
    cases += fmt::format(
        "    {})\n      options={}\n      case $previous in\n{}        *) words={} "
        ";;\n      esac ;;\n",
        command.name, shell_word(join(options, " ")), values, shell_word(join(positional, " ")));
  }
  return fmt::format(R"sh(# Completion of ocbench for bash, from `ocbench manual bash`.
_ocbench() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}} options='' words=''
  # Bash splits --option=value into three words.
  [[ $word == = ]] && word=''
  [[ $previous == = ]] && previous=${{COMP_WORDS[COMP_CWORD - 2]}}
  case ${{COMP_WORDS[1]}} in
{}  esac
  if ((COMP_CWORD == 1)); then
    options='--help --version' words={}
  fi
  [[ $word == -* ]] && words=$options
  COMPREPLY=()
  local match
  for match in $words; do
    [[ $match == "$word"* ]] && COMPREPLY+=("$match")
  done
  return 0
}}
complete -o default -F _ocbench ocbench
)sh",
                     cases, shell_word(join(names, " ")));
}

std::string zsh_completion(const std::vector<CommandDescription>& commands) {
  std::string names;
  std::string cases;
  for (const CommandDescription& command : commands) {
    names += "\n    " + shell_word(command.name + ":" + command.summary);
    cases += fmt::format("  {})\n    _arguments '--help[List the options]'", command.name);
    for (const ArgumentDescription& argument : command.arguments) {
      cases += " \\\n      " + shell_word(zsh_specification(argument));
    }
    cases += " ;;\n";
  }
  return fmt::format(R"sh(#compdef ocbench
# Completion of ocbench for zsh, from `ocbench manual zsh`.
if ((CURRENT == 2)); then
  local -a names=({})
  _describe command names
  return
fi
shift words
((CURRENT--))
case $words[1] in
{}esac
)sh",
                     names, cases);
}

} // namespace ocbench
