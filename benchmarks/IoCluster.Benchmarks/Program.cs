using IoCluster.Benchmarks;

IBenchmark[] benchmarks =
[
    .. typeof(IBenchmark).Assembly.GetTypes()
        .Where(type => type.IsClass && type.IsAssignableTo(typeof(IBenchmark)))
        .Select(Activator.CreateInstance)
        .OfType<IBenchmark>()
        .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal),
];

if (benchmarks.FirstOrDefault(benchmark => benchmark.Name == args.FirstOrDefault()) is not { } chosen)
{
    Console.Error.WriteLine($"Name a benchmark: {string.Join(", ", benchmarks.Select(benchmark => benchmark.Name))}");
    return 2;
}

await chosen.RunAsync(args[1..]);
return Environment.ExitCode;
