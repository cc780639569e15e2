"""Running a kernel: tasks, threads and pages of results."""
