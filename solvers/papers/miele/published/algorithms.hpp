#pragma once

#include "papers/miele/published/schemes.hpp"

namespace ocbench::miele {

/// What the two algorithms share: the loop of section 7, around an iteration of their own.
class Algorithm {
public:
  Algorithm(restoration::Run& run, StepRules& rules)
      : run_(run), rules_(rules), step_(rules.step()), settings_(rules.settings()) {}
  Algorithm(const Algorithm&) = delete;
  Algorithm& operator=(const Algorithm&) = delete;
  virtual ~Algorithm() = default;

  Solution solve();

protected:
  /// Replaces the run's nominal by a better one. False if it finds none.
  virtual bool iterate() = 0;

  /// (15).
  bool optimal() const;
  /// One iteration that only restores, about the nominal for which `solutions` was solved.
  bool restoration_step(restoration::Nominal& nominal, restoration::ParticularSolutions& solutions);
  /// Steps (g) and (h): the end of the step becomes the nominal.
  void advance(restoration::Nominal& nominal);

  restoration::Run& run_;
  StepRules& rules_;
  Step& step_;
  const Settings& settings_;
};

/// The combined gradient-restoration algorithm of section 7.
class CombinedAlgorithm : public Algorithm {
public:
  using Algorithm::Algorithm;

protected:
  bool iterate() override;
  /// Takes the step that the rules have chosen.
  void take_step();
};

/// The sequential algorithm of section 1: a gradient phase, a restoration phase, and a shorter
/// gradient step until the cost has fallen.
class SequentialAlgorithm final : public Algorithm {
public:
  SequentialAlgorithm(restoration::Run& run, StepRules& rules)
      : Algorithm(run, rules), inner_solutions_(run.new_solutions()), varied_(run.nominal) {}

private:
  bool iterate() override;
  double gradient_phase();
  bool restoration_phase();

  restoration::ParticularSolutions inner_solutions_; ///< about the iterates of a restoration phase
  restoration::Nominal varied_;
};

} // namespace ocbench::miele
