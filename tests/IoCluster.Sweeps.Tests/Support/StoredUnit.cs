using IoCluster.Models;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Tests.Support;

/// <summary>A stored row or run with its coordinates, as tests see it. A row has index 0 and progress 1.</summary>
internal sealed record StoredUnit(
    double[] Point, int Index, long Progress, Status Status, double[] Values, string Message = "")
{
    /// <summary>Every result in a journal, in the order of storing.</summary>
    public static IEnumerable<StoredUnit> In(IJournalReader journal)
    {
        var stored = new StoredPoints(journal);
        foreach ((RecordId id, JournalRecord record) in journal.ReadAfter())
        {
            if (record is PointsPiece piece)
            {
                stored.Note(id, piece);
            }

            if (record is StoredBlock block && stored.Find(block.Block.Head) is { } points)
            {
                foreach (StoredUnit unit in In(block, points))
                {
                    yield return unit;
                }
            }
        }
    }

    /// <summary>A block of these results, which brings its points along.</summary>
    public static StoredBlock BlockOf(SolverSetup setup, params IReadOnlyList<StoredUnit> units)
    {
        string[] names = [.. setup.Kind.Axes.Select(axis => axis.Name)];
        var points = new TypedPoints(names, [], units.SelectMany(unit => unit.Point).ToArray());
        var head = new BlockHead(Identity.Of(setup), points.Hash, "1.0.0+abc", "here") { OwnPoints = points };
        if (head.Identity.Columns.Count == 0)
        {
            RunEntry Entry(StoredUnit unit, int number) =>
                new(number, new Run(unit.Index, unit.Progress, unit.Status, unit.Values, unit.Message));
            return StoredBlock.Whole(new RunBlock(head, [.. units.Select(Entry)]), DateTimeOffset.UnixEpoch);
        }

        var rows = new RowBlockBuilder(head, units.Count);
        foreach (StoredUnit unit in units)
        {
            rows.Add(rows.Count, new Row(unit.Status, unit.Values, unit.Message));
        }

        return StoredBlock.Whole(rows.Build(), DateTimeOffset.UnixEpoch);
    }

    private static IEnumerable<StoredUnit> In(StoredBlock stored, TypedPoints points)
    {
        Identity identity = stored.Block.Head.Identity;
        IReadOnlyList<Axis> axes = BuiltIn.Catalog.Find(identity.Model, identity.Method)?.Axes
            ?? [.. points.Names.Select(name => new Axis(name, "", default))];
        Frame frame = Frame.Of(axes, points.Names);
        return
            from segment in stored.Segments
            from point in segment.Points.Numbers()
            let row = stored.Block.RowAt(segment.PositionOf(point))
            let run = (stored.Block as RunBlock)?.Entries[segment.Position].Run
            let coordinates = points.PointAt(point, frame)
            select new StoredUnit(
                coordinates, run?.Index ?? 0, run?.Progress ?? 1, row.Status, row.Values, row.Message);
    }
}
