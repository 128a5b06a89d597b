namespace IoCluster.Cli.Tests.Dashboard;

/// <summary>The tests of the page share one browser and one gallery, and so run one after another.</summary>
[CollectionDefinition(Name)]
public sealed class InBrowser : ICollectionFixture<BrowserFixture>, ICollectionFixture<Gallery>
{
    public const string Name = "in a browser";
}

/// <summary>
/// Finished sweeps in one folder, which one process serves. Each is computed when a test first needs it, and no test
/// changes it.
/// </summary>
public sealed class Gallery : IDisposable
{
    /// <summary>At b = 0 its first nine temperatures are frozen, and the other ten are not.</summary>
    public const string Mixed = "mixed";

    /// <summary>Its name needs quotes in a shell. No two of its points share a T or a γ.</summary>
    public const string Scattered = "Ann's list";

    public const string Escapes = "escapes";
    public const string Barrier = "barrier";
    public const string Quench = "quench";

    private static readonly Dictionary<string, string> Options = new()
    {
        [Mixed] = "--p 3+4 --b 0,0.5,1 --copies 2,3 --T 0.2..1.1:0.05 --gamma 0,0.1,1,10,100 --tolerance 1e-4",
        [Scattered] = "--points list.csv",
        [Escapes] = "--method simulation --until escape --N 12 --T 1 --gamma 0,2 --samples 17",
        [Barrier] = "--model barrier --T 0.3 --gamma 0,0.5",
        [Quench] = "--model quench --T0 1,2,inf --T 0.3 --gamma 1 --t-max 1 --tolerance 1e-3",
    };

    private Served? _served;

    internal Lab Lab { get; } = new();

    public void Dispose() => Lab.Dispose();

    internal IReadOnlyList<IReadOnlyDictionary<string, string>> Results(string name) => Lab.Results($"all/{name}");

    /// <summary>The page of one of the sweeps.</summary>
    internal async Task<Served> ServeAsync(string name)
    {
        string folder = $"all/{name}";
        if (!Directory.Exists(Lab.In(folder)))
        {
            IEnumerable<string> rows = Enumerable.Range(0, 30)
                .Select(i => FormattableString.Invariant($"{3 + (i % 3)},{60 + (2 * i)}e-2,{1 + (i * 7 % 30)}\n"));
            Lab.Write("list.csv", "p,T,gamma\n" + string.Concat(rows));
            await Lab.Start([.. Lab.CommandFor($"sweep {Options[name]}"), "--out", folder]).ExitsWithAsync(0);
        }

        _served ??= await Served.StartAsync(Lab, "all");
        return await _served.OfSweepAsync(folder);
    }
}
