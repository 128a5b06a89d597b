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

    public static Sweep Ask(string options) => Sweep.From(
        BuiltIn.Catalog, Request.Of([.. options.Split(' ').Select(pair => (pair.Split('=')[0], pair.Split('=')[1]))]));

    /// <summary>The table of a sweep. If <paramref name="done"/> names some parts, only those are computed.</summary>
    public SweepTable Table(string options, params string[] done)
    {
        var journal = new MemoryJournal();
        foreach (string part in done.DefaultIfEmpty(options))
        {
            journal.Fill(Ask(part));
        }

        _tables.Add(new SweepTable(Ask(options), journal));
        return _tables[^1];
    }

    public SweepSlice View(string options, params string[] done) =>
        new(Table(options, done)) { Name = $"run{_tables.Count}" };

    public void Dispose() => _tables.ForEach(table => table.Dispose());
}
