using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Reports.Plots;

/// <summary>One of a solver's own pictures: a curve for each of a few points, from its functions of time.</summary>
internal static class TimePlot
{
    private const string Time = "t";

    /// <summary>An axis of time begins where the first curve has made this share of its whole change.</summary>
    private const double FirstShare = 0.02;

    public static Chart Of(SweepSlice view, CurvePicture picture, double waitingTime, CancellationToken cancellation)
    {
        string[] keys = view.Varying;
        int[] places = [.. keys.Select(view.Coordinate)];
        double[] KeyOf(TableRow row) => Array.ConvertAll(places, place => row.Coordinates[place]);

        // Only the keys are gathered at first, since the runs of all rows might not fit in memory.
        Dictionary<Status, long> skipped = [];
        List<Curve> all = [];
        foreach (TableRow row in view.Rows())
        {
            if (row.Result.Status == Status.Failed)
            {
                skipped[Status.Failed] = skipped.GetValueOrDefault(Status.Failed) + 1;
                continue;
            }

            all.Add(new Curve(KeyOf(row), []));
        }

        var family = new Family(keys, [.. all], IsThinned: false, skipped) { Grid = view.IsGrid ? view.Axes : null };
        Curve[] chosen = family.Readable();
        bool IsChosen(TableRow row) => chosen.Any(curve => curve.Key.SequenceEqual(KeyOf(row)));
        Solution SolutionOf(TableRow row) =>
            view.SolutionOf(row) with { WaitingTime = waitingTime, Cancellation = cancellation };
        Solution[] solutions = [.. view.Rows().Where(IsChosen).Select(SolutionOf)];
        Dot[][] curves = [.. solutions.Select(solution => Dots(view.Solver, picture, solution))];
        bool isAgainstTime = picture.X == Time;
        if (isAgainstTime)
        {
            double first = curves.Select(FirstMove).DefaultIfEmpty(0).Min();
            curves = [.. curves.Select(dots => dots.Where(dot => dot.X > 0 && dot.X >= first).ToArray())];
        }

        string[] names = family.Names(chosen);
        Series Line(Dot[] dots, int i)
        {
            Status status = solutions[i].Row.Status;
            string name = status.IsDoubtful() ? $"{names[i]} ({status.Name()})".TrimStart() : names[i];
            return new Series(name, dots, Palette.Colours[i]);
        }

        string title = view.Title() + TitleEnding(picture, waitingTime);
        string across = isAgainstTime && waitingTime > 0 ? "time t − t′" : Labels.OfAxis(picture.X);
        return new Chart(
            title,
            new ChartAxis(across, isAgainstTime ? Scale.Log : Scale.Linear),
            new ChartAxis(Labels.OfAxis(picture.Label), Scale.Linear),
            [.. curves.Select(Line), .. Guides(picture, solutions, curves)])
        {
            Note = all.Count == 0 && skipped.Count == 0 ? "no rows to draw" : family.Omissions(),
        };
    }

    public static string TitleEnding(CurvePicture picture, double waitingTime) =>
        picture.HasWaitingTime ? $",  t′ = {Scale.Text(waitingTime)}" : "";

    /// <summary>The mean of the picture's columns. Time is counted from the waiting time.</summary>
    private static Dot[] Dots(Solver solver, CurvePicture picture, Solution solution)
    {
        List<string> columns = [.. solver.CurveColumns];
        int x = columns.IndexOf(picture.X);
        int[] ys = [.. picture.Y.Select(name => columns.IndexOf(name))];
        double origin = picture.X == Time ? solution.WaitingTime : 0;
        Dot DotOf(double[] line) => new(line[x] - origin, ys.Average(y => line[y]));
        return [.. solver.Curves(solution, times: null).Select(DotOf).Where(dot => double.IsFinite(dot.X + dot.Y))];
    }

    /// <summary>The last time before a curve has visibly left its first value.</summary>
    private static double FirstMove(Dot[] dots)
    {
        if (dots.Length == 0)
        {
            return double.PositiveInfinity;
        }

        double visible = FirstShare * dots.Max(dot => Math.Abs(dot.Y - dots[0].Y));
        return dots.TakeWhile(dot => Math.Abs(dot.Y - dots[0].Y) < visible).LastOrDefault().X;
    }

    /// <summary>Curves with the same guide share one line. A guide of one curve among several has its colour.</summary>
    private static IEnumerable<Series> Guides(CurvePicture picture, Solution[] solutions, Dot[][] curves)
    {
        double[] xs = [.. curves.SelectMany(dots => dots).Select(dot => dot.X)];
        if (xs.Length == 0)
        {
            yield break;
        }

        IEnumerable<(Solution Solution, string Colour)> coloured = solutions.Zip(Palette.Colours);
        var coloursByGuide = coloured.ToLookup(curve => picture.Guide(curve.Solution.Point), curve => curve.Colour);
        StraightLine[] guides = [.. coloursByGuide.Select(colours => colours.Key).OfType<StraightLine>()];
        foreach (StraightLine guide in guides)
        {
            string[] colours = [.. coloursByGuide[guide]];
            Series line = Series.Guide("", [xs.Min(), xs.Max()], x => guide.Intercept + (guide.Slope * x));
            yield return guides.Length > 1 && colours.Length == 1 ? line with { Colour = colours[0] } : line;
        }

        if (guides.Length > 0)
        {
            yield return new Series(guides[0].Label, [], Palette.Ink, Stroke.Dashed);
        }
    }
}
