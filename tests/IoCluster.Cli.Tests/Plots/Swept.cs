using IoCluster.Models;
using IoCluster.Reports.Plots;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Tables;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Cli.Tests.Plots;

/// <summary>Sweeps that are computed in memory, from options such as "T=0.7 gamma=0,1".</summary>
internal sealed class Swept : IDisposable
{
    private readonly List<SweepTable> _tables = [];

    public static Sweep Ask(string options)
    {
        IEnumerable<string[]> pairs = options.Split(' ').Select(option => option.Split('='));
        return Sweep.From(BuiltIn.Catalog, Request.Of([.. pairs.Select(pair => (pair[0], pair[1]))]));
    }

    /// <summary>The table of a sweep. If <paramref name="done"/> names sweeps, only their rows are there.</summary>
    public SweepTable Table(string options, params string[] done)
    {
        var journal = new MemoryJournal();
        foreach (string computed in done.DefaultIfEmpty(options))
        {
            journal.Fill(Ask(computed));
        }

        _tables.Add(new SweepTable(Ask(options), journal));
        return _tables[^1];
    }

    public SweepSlice View(string options, params string[] done) =>
        new(Table(options, done)) { Name = $"run{_tables.Count}" };

    public void Dispose() => _tables.ForEach(table => table.Dispose());
}
