using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Storage;

/// <summary>Finds a list of points in the journal, when its folder has lost the file that held it.</summary>
internal static class LostList
{
    /// <summary>The list that a folder would keep under this name, or null. Format 1 did not store lists.</summary>
    public static PointList? Find(IJournalReader journal, string fileName, SolverSetup setup)
    {
        var stored = new StoredPoints(journal);
        List<PointsHash> lists = [];
        foreach ((RecordId id, JournalRecord record) in journal.ReadAfter())
        {
            if (record is PointsPiece { Grids: [] } piece)
            {
                stored.Note(id, piece);
                lists.Add(piece.Hash);
            }
        }

        IEnumerable<TypedPoints> latestFirst =
            Enumerable.Reverse(lists).Distinct().Select(stored.Find).OfType<TypedPoints>();
        return latestFirst.Select(points => Named(fileName, points, setup)).FirstOrDefault(list => list is not null);
    }

    /// <summary>
    /// A list is stored behind its hidden baselines, with no word on how many they are. Its file's name depends on
    /// that.
    /// </summary>
    private static PointList? Named(string fileName, TypedPoints points, SolverSetup setup)
    {
        if (Frame.Find(setup.Kind.Axes, points.Names) is not { } frame)
        {
            return null;
        }

        double[] Read(int index)
        {
            double[] typed = new double[points.Names.Count];
            points.Read(index, typed);
            return typed;
        }

        Baseline? baseline = setup.CreateSolver().Baseline;
        double?[] fixedValues = frame.ValuesOf(baseline);
        bool IsBaseline(int index) => baseline is not null
            && Read(index).Zip(fixedValues).All(axis => axis.Second is null || axis.First == axis.Second);
        int count = (int)points.Count;
        int mostHidden = Enumerable.Range(0, count - 1).TakeWhile(IsBaseline).Count();

        // Mostly none of the leading baselines is hidden, or nearly all are.
        foreach (int hidden in Enumerable.Range(1, mostHidden).Reverse().Prepend(0))
        {
            var list = new PointList(frame, Enumerable.Range(hidden, count - hidden).Select(Read), baseline);
            if (list.FileName == fileName)
            {
                return list;
            }
        }

        return null;
    }
}
