"""How derivations are written. Tactics only call the kernel, so a bug here can lose a proof but cannot make one."""
