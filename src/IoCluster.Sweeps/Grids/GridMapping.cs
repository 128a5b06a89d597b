namespace IoCluster.Sweeps.Grids;

/// <summary>Some points with the numbers that they had, and the number that the first of them has today.</summary>
internal readonly record struct Moved(Stretch Earlier, long Today);

/// <summary>
/// Finds today's numbers for the points of an earlier sweep. Between two grids that is done a line at a time, so the
/// work grows with the axes and not with the points.
/// </summary>
internal sealed class GridMapping
{
    private readonly TypedPoints _earlier;
    private readonly Frame _frame;
    private readonly PointSet _today;

    /// <summary>
    /// For each earlier grid and each of today's lattices: the place that each value of the last axis has now, or −1.
    /// </summary>
    private readonly (Lattice Lattice, int[] Places)[][]? _lastAxes;

    /// <summary>All spellings of a point, if either sweep has an axis that allows more than one.</summary>
    private readonly Func<double[], IEnumerable<double[]>>? _spellings;

    /// <param name="earlier">The earlier points.</param>
    /// <param name="frame">What their values stand for.</param>
    /// <param name="today">Today's points.</param>
    public GridMapping(TypedPoints earlier, Frame frame, PointSet today)
    {
        _earlier = earlier;
        _frame = frame;
        _today = today;
        _spellings = frame.Axes.Concat(today.Axes).FirstOrDefault(axis => axis.Spellings is not null)?.Spellings;
        if (!earlier.IsList && today is Grid grid && HaveTheSamePlainLastAxis(frame, grid.Frame))
        {
            _lastAxes = [.. earlier.Grids.Select((_, number) => LastAxisOf(number, grid))];
        }
    }

    /// <summary>Those of these earlier points that today's sweep has. It may have one in several spellings.</summary>
    public IEnumerable<Moved> Map(Stretch points)
    {
        if (_earlier == _today.Typed)
        {
            return [new Moved(points, points.First)];
        }

        return _lastAxes is null
            ? Joined(points, index => _today.IndexOf(PointAt(index))).Concat(Respelled(points))
            : _lastAxes.SelectMany((lastAxis, grid) => ByLines(points, grid, lastAxis));
    }

    public double[] PointAt(long earlierIndex) => _earlier.PointAt(earlierIndex, _frame);

    private static bool HaveTheSamePlainLastAxis(Frame one, Frame other) =>
        one.Axes[^1] == other.Axes[^1] && one.Axes[^1] is { Alternative: null, IsOptional: false };

    /// <summary>The points that have a number today, with neighbours that are still neighbours in one piece.</summary>
    private static IEnumerable<Moved> Joined(Stretch points, Func<long, long> today)
    {
        Moved? piece = null;
        for (long index = points.First; index < points.End; index++)
        {
            long number = today(index);
            if (piece is { } growing && number == growing.Today + growing.Earlier.Length)
            {
                piece = growing with { Earlier = new Stretch(growing.Earlier.First, index + 1) };
                continue;
            }

            if (piece is { } whole)
            {
                yield return whole;
            }

            piece = number < 0 ? null : new Moved(Stretch.Of(index), number);
        }

        if (piece is { } last)
        {
            yield return last;
        }
    }

    /// <summary>The points that today's sweep has under other coordinates, one by one.</summary>
    private IEnumerable<Moved> Respelled(Stretch points) =>
        from index in _spellings is null ? [] : points.Numbers()
        from spelling in OtherSpellings(PointAt(index))
        let number = _today.IndexOf(spelling)
        where number >= 0
        select new Moved(Stretch.Of(index), number);

    private IEnumerable<double[]> OtherSpellings(double[] point) =>
        _spellings?.Invoke(point).Where(spelling => !spelling.AsSpan().SequenceEqual(point)) ?? [];

    private (Lattice, int[])[] LastAxisOf(int earlierGrid, Grid today)
    {
        double[] values = _earlier.AxisOf(earlierGrid, _frame.Axes.Count - 1).ToArray();
        int[] PlacesIn(Lattice lattice) => Array.ConvertAll(values, value => lattice.Axes[^1].PlaceOf(value, []));
        return [.. today.Lattices.Select(lattice => (lattice, PlacesIn(lattice)))];
    }

    private IEnumerable<Moved> ByLines(Stretch points, int grid, (Lattice Lattice, int[] Places)[] lastAxis)
    {
        Stretch all = _earlier.PointsOf(grid);
        int lineLength = _earlier.Grids[grid][^1];
        for (Stretch rest = points.Within(all); !rest.IsEmpty;)
        {
            long lineStart = rest.First - ((rest.First - all.First) % lineLength);
            Stretch onLine = rest.Within(Stretch.Of(lineStart, lineLength));
            double[] point = PointAt(lineStart);
            IEnumerable<(long, int[])> todaysLines =
                from spelling in OtherSpellings(point).Prepend(point)
                from target in lastAxis
                select (target.Lattice.LineOf(spelling), target.Places);
            foreach ((long line, int[] places) in todaysLines)
            {
                long Today(long index) => places[index - lineStart] is >= 0 and int place ? line + place : -1;
                foreach (Moved moved in line < 0 ? [] : Joined(onLine, Today))
                {
                    yield return moved;
                }
            }

            rest = rest with { First = onLine.End };
        }
    }
}
