// Fixtures share nothing but the firmware build cache, which is made for that. One that measures the whole process says so.
[assembly: Parallelizable(ParallelScope.Fixtures)]
