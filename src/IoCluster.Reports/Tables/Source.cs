using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Reports.Tables;

/// <summary>One solver with one set of settings, and the records of a journal that it made.</summary>
internal sealed class Source(Identity identity, Catalog catalog)
{
    private readonly List<SourceRecord> _records = [];
    private readonly List<Column> _coordinates = [];
    private (SolverSetup Setup, Solver Solver)? _known;

    public Identity Identity => identity;

    /// <summary>Its setup, if this program can read its results.</summary>
    public SolverSetup? Setup => _known?.Setup;

    public Solver? Solver => _known?.Solver;

    /// <summary>The solver's axes, or none if it is not known.</summary>
    public IReadOnlyList<Axis> Axes => Setup?.Kind.Axes ?? [];

    public IReadOnlyList<SourceRecord> Records => _records;

    /// <summary>The leading columns of all its records together.</summary>
    public IReadOnlyList<Column> Coordinates => _coordinates;

    public IEnumerable<Column> Values => Solver?.Columns ?? identity.Columns.Select(name => new Column(name));

    /// <summary>Adds a record whose points have these names.</summary>
    public void Add(RecordId id, IReadOnlyList<string> names, Lazy<Sweep?>? running)
    {
        if (_records.Count == 0)
        {
            _known = FindSolver(names);
        }

        _records.Add(new SourceRecord(id, running));
        _coordinates.AddRange([.. FrameOf(names).Columns.Except(_coordinates)]);
    }

    /// <summary>Where the solver is not known, each name is taken for an axis.</summary>
    public Frame FrameOf(IReadOnlyList<string> names) =>
        Frame.Of(Setup?.Kind.Axes ?? [.. names.Select(name => new Axis(name, "", default))], names);

    /// <summary>The same for all spellings of one point. A baseline that has no coordinates stays as it is.</summary>
    public double[] KeyOf(double[] point) => point.Length == 0 || Setup is null ? point : Setup.Kind.Plainest(point);

    /// <summary>Whether the results of another source may go into this one's rows.</summary>
    public bool Uses(Source other) =>
        Setup is not null && other.Setup is not null && other.Identity.DifferenceFrom(Setup) is null;

    /// <summary>Whether another source is this one under an earlier revision.</summary>
    public bool CarriesOn(Source other)
    {
        bool isEarlier = other.Identity.Revision < identity.Revision;
        return isEarlier && Uses(other) && other.Identity.SettingsText == identity.SettingsText;
    }

    /// <summary>
    /// Whether a result of a source that this one uses may go into its rows. One of another revision may not if the
    /// point has been corrected since the earlier of the two.
    /// </summary>
    public bool Accepts(StoredResult result)
    {
        int revision = result.Block.Head.Identity.Revision;
        int earlier = Math.Min(revision, identity.Revision);
        return revision == identity.Revision || Setup?.CorrectionOf(earlier, result.Point) is null;
    }

    /// <summary>A value for each of <see cref="Coordinates"/>. One that is not among these columns is NaN.</summary>
    public double[] Arrange(IReadOnlyList<Column> columns, double[] values)
    {
        double[] arranged = [.. _coordinates.Select(_ => double.NaN)];
        foreach ((Column column, double value) in columns.Zip(values))
        {
            int place = _coordinates.IndexOf(column);
            if (place >= 0)
            {
                arranged[place] = value;
            }
        }

        return arranged;
    }

    /// <summary>The solver, if this program has it with these axes and with the columns that were stored.</summary>
    private (SolverSetup, Solver)? FindSolver(IReadOnlyList<string> names)
    {
        if (identity.SetupIn(catalog) is not { } setup || Frame.Find(setup.Kind.Axes, names) is null)
        {
            return null;
        }

        Solver solver = setup.CreateSolver();
        return solver.StoredColumns.SequenceEqual(identity.Columns) ? (setup, solver) : null;
    }
}

/// <summary>
/// A record of a source, with the sweep that was running if that is needed to know how its points were typed.
/// </summary>
internal sealed record SourceRecord(RecordId Id, Lazy<Sweep?>? Running);
