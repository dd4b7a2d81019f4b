#pragma once

#include <string>
#include <vector>

#include "records/reference.hpp"
#include "runner/solver_entry.hpp"

namespace ocbench {

/// A catalogue name, a variant in reference/problems, or a file. Throws InputError.
Problem open_problem(const std::string& name_or_path);

/// Each list holds names, globs, collections, files and folders, with commas between them. With no
/// lists, the papers' problems. Throws InputError for an item that selects nothing, and for two
/// different problems of one name.
std::vector<Problem> select_problems(const std::vector<std::string>& lists);

/// Each list holds names and globs. With no lists, all. Throws InputError.
std::vector<SolverEntry> select_entries(const std::vector<std::string>& lists,
                                        const std::vector<SolverEntry>& all);

/// The user's optimum of that name, or else the built-in one. A file that has a catalogue problem's
/// name gets the built-in optimum only if it still states that problem.
std::optional<Optimum> optimum_for(const Problem& problem, const Optima& users);

} // namespace ocbench
