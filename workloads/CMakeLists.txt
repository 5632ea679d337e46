# MIPS code: the runtime, the reference hypervisor and the workloads.
