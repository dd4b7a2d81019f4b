// A plug-in that starts threads as it is constructed, and needs them to solve.

#include <future>

#include <ocbench/plugin.hpp>

namespace {

using namespace ocbench;

int parallel_count() {
  int count = 0;
#ifdef _OPENMP
#pragma omp parallel num_threads(2) reduction(+ : count)
#endif
  ++count;
  return count;
}

class Threaded final : public Solver {
public:
  Threaded()
      : Solver({.name = "threaded", .takes = Features::all()}), count_(parallel_count()),
        helper_(std::async(std::launch::async, [start = started_.get_future()] { start.wait(); })) {
  }
  ~Threaded() override { release_helper(); }

  Solution solve(const Problem& /*problem*/, const Request& /*request*/) const override {
    release_helper();
    return {.status = Status::stalled,
            .message = parallel_count() == count_ ? "all threads answered" : "some did not"};
  }

private:
  void release_helper() const {
    if (helper_.valid()) {
      started_.set_value();
      helper_.get();
    }
  }

  int count_;
  mutable std::promise<void> started_;
  mutable std::future<void> helper_;
};

} // namespace

OCBENCH_PLUGIN(Threaded)
