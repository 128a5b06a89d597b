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
            // Points with no grids are a list.
            if (record is PointsPiece piece && piece.Grids.Count == 0)
            {
                stored.Note(id, piece);
                lists.Add(piece.Hash);
            }
        }

        IEnumerable<PointsHash> latestFirst = Enumerable.Reverse(lists).Distinct();
        foreach (PointsHash hash in latestFirst)
        {
            if (stored.Find(hash) is { } points && AsListNamed(fileName, points, setup) is { } list)
            {
                return list;
            }
        }

        return null;
    }

    /// <summary>
    /// The list that these points were made from, if it has this file name. Its hidden baselines are stored before its
    /// own points, and their number is not stored. So each possible number is tried, until the name fits.
    /// </summary>
    private static PointList? AsListNamed(string fileName, TypedPoints points, SolverSetup setup)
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
        static bool Fits(double value, double? fixedValue) => fixedValue is null || value == fixedValue;
        bool IsBaseline(int index) => baseline is not null && Read(index).Zip(fixedValues, Fits).All(fits => fits);
        int count = (int)points.Count;
        int mostHidden = Enumerable.Range(0, count - 1).TakeWhile(IsBaseline).Count();

        // Mostly none of the leading baselines is hidden, or nearly all are.
        IEnumerable<int> likeliestFirst = Enumerable.Range(1, mostHidden).Reverse().Prepend(0);
        foreach (int hidden in likeliestFirst)
        {
            IEnumerable<double[]> listed = Enumerable.Range(hidden, count - hidden).Select(Read);
            var list = new PointList(frame, listed, baseline);
            if (list.FileName == fileName)
            {
                return list;
            }
        }

        return null;
    }
}
