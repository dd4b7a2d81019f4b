// A plug-in as a later ocbench would build it: another version, and a function that this one lacks.

extern "C" void ocbench_function_of_a_later_version();

extern "C" int ocbench_plugin_version() { return 9999; }
extern "C" void ocbench_plugin_solvers() { ocbench_function_of_a_later_version(); }
