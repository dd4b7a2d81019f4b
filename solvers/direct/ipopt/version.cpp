#include "direct/ipopt/version.hpp"

#include <IpIpoptApplication.hpp>
#include <IpoptConfig.h>

namespace ocbench::ipopt {

std::string version() { return IPOPT_VERSION; }

std::string linear_solver() {
  const Ipopt::SmartPtr<Ipopt::IpoptApplication> application = new Ipopt::IpoptApplication(false);
  std::string name;
  application->Options()->GetStringValue("linear_solver", name, "");
  return name;
}

} // namespace ocbench::ipopt
