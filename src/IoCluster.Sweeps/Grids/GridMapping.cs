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

    /// <summary>For each earlier grid, today's lattices. It is null unless points can be mapped by lines.</summary>
    private readonly Target[][]? _targets;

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
            _targets = [.. earlier.Grids.Select((_, number) => TargetsOf(number, grid))];
        }
    }

    /// <summary>Those of these earlier points that today's sweep has. It may have one in several spellings.</summary>
    public IEnumerable<Moved> Map(Stretch points)
    {
        if (_earlier == _today.Typed)
        {
            return [new Moved(points, points.First)];
        }

        if (_targets is not null)
        {
            return _targets.SelectMany((targets, grid) => ByLines(points, grid, targets));
        }

        IEnumerable<Moved> asSpelled = Joined(points, index => _today.IndexOf(PointAt(index)));
        return _spellings is null ? asSpelled : asSpelled.Concat(Respelled(points));
    }

    public double[] PointAt(long earlierIndex) => _earlier.PointAt(earlierIndex, _frame);

    private static bool HaveTheSamePlainLastAxis(Frame one, Frame other) =>
        one.Axes[^1] == other.Axes[^1] && one.Axes[^1] is { Alternative: null, IsOptional: false };

    /// <summary>The points that have a number today. Those whose numbers still follow on are joined.</summary>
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
    private IEnumerable<Moved> Respelled(Stretch points)
    {
        foreach (long index in points.Numbers())
        {
            foreach (double[] spelling in OtherSpellings(PointAt(index)))
            {
                long number = _today.IndexOf(spelling);
                if (number >= 0)
                {
                    yield return new Moved(Stretch.Of(index), number);
                }
            }
        }
    }

    private IEnumerable<double[]> OtherSpellings(double[] point) =>
        _spellings?.Invoke(point).Where(spelling => !spelling.AsSpan().SequenceEqual(point)) ?? [];

    private Target[] TargetsOf(int earlierGrid, Grid today)
    {
        double[] values = _earlier.AxisOf(earlierGrid, _frame.Axes.Count - 1).ToArray();
        int[] PlacesIn(Lattice lattice) => Array.ConvertAll(values, value => lattice.Axes[^1].PlaceOf(value, []));
        return [.. today.Lattices.Select(lattice => new Target(lattice, PlacesIn(lattice)))];
    }

    /// <summary>Maps the points of one earlier grid. A line is the points that differ only on the last axis.</summary>
    private IEnumerable<Moved> ByLines(Stretch points, int grid, Target[] targets)
    {
        Stretch all = _earlier.PointsOf(grid);
        int lineLength = _earlier.Grids[grid][^1];
        Stretch rest = points.Within(all);
        while (!rest.IsEmpty)
        {
            long firstOfLine = rest.First - ((rest.First - all.First) % lineLength);
            Stretch onLine = rest.Within(Stretch.Of(firstOfLine, lineLength));
            foreach (Moved moved in OnOneLine(onLine, firstOfLine, targets))
            {
                yield return moved;
            }

            rest = rest with { First = onLine.End };
        }
    }

    private IEnumerable<Moved> OnOneLine(Stretch points, long firstOfLine, Target[] targets)
    {
        double[] point = PointAt(firstOfLine);
        foreach (double[] spelling in OtherSpellings(point).Prepend(point))
        {
            foreach (Target target in targets)
            {
                long todaysLine = target.Lattice.LineOf(spelling);
                if (todaysLine < 0)
                {
                    continue;
                }

                long Today(long index)
                {
                    int place = target.Places[index - firstOfLine];
                    return place < 0 ? -1 : todaysLine + place;
                }

                foreach (Moved moved in Joined(points, Today))
                {
                    yield return moved;
                }
            }
        }
    }

    /// <summary>One of today's lattices, and the place in it of each value of an earlier last axis, or −1.</summary>
    private sealed record Target(Lattice Lattice, int[] Places);
}
