using System.Globalization;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Cli.Serving;

/// <summary>
/// A sweep of one point, from which other points are made by changing its coordinates. Understanding a whole request
/// takes longer than solving it, so that is done once for an array, and once for a loop that only changes numbers.
/// </summary>
internal sealed class Prototype(Request request, Sweep sweep)
{
    private readonly Frame _frame = sweep.Points.Frame;
    private readonly string[] _names = [.. sweep.Points.Frame.Names];
    private readonly double[] _typed = Selection.TypedAt(sweep, sweep.Points.Hidden);

    /// <summary>The solver is kept for its scratch memory. No result depends on what it computed before.</summary>
    private readonly Solver _solver = sweep.Setup.CreateSolver();

    /// <summary>A row for each element of the arrays, which are equally long.</summary>
    public Selection With(IReadOnlyList<ArrayOption> arrays)
    {
        string[]? ElementsOf(string axis) => arrays.FirstOrDefault(array => array.Key == axis)?.Elements;
        string[]?[] elements = [.. _names.Select(ElementsOf)];
        double[][] rows = new double[arrays[0].Elements.Length][];
        int row = 0;
        try
        {
            for (; row < rows.Length; row++)
            {
                rows[row] = ValuesOf(at => elements[at]?[row]);
            }
        }
        catch (InputException refusal)
        {
            throw new InputException($"{refusal.Message} (at index {row} of the arrays)");
        }

        return new Selection(sweep, _solver, rows);
    }

    /// <summary>The point of a request that differs only in numbers on some axes, or null for any other.</summary>
    public Selection? Like(Request other)
    {
        // A file may have changed since it was read.
        if (other.Entries.Count != request.Entries.Count || sweep.WhatWasRead.Count > 0)
        {
            return null;
        }

        string?[] changed = new string?[_names.Length];
        for (int place = 0; place < other.Entries.Count; place++)
        {
            Entry before = request.Entries[place];
            Entry now = other.Entries[place];
            int axis = Array.IndexOf(_names, now.Key);
            if (now.Key != before.Key)
            {
                return null;
            }

            if (axis >= 0 && IsNumber(before.Text) && IsNumber(now.Text))
            {
                changed[axis] = now.Text;
            }
            else if (now.Text != before.Text)
            {
                return null;
            }
        }

        try
        {
            return new Selection(sweep, _solver, [ValuesOf(at => changed[at])]);
        }
        catch (InputException)
        {
            // The caller then reads the whole request, and so refuses it in the words of the command line.
            return null;
        }
    }

    private static bool IsNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);

    /// <summary>The typed values of a point, checked. An axis that has no text keeps the prototype's value.</summary>
    private double[] ValuesOf(Func<int, string?> textOf)
    {
        double[] typed = [.. _typed];
        int at = 0;
        try
        {
            for (; at < typed.Length; at++)
            {
                Axis axis = _frame.Axes[at];
                if (textOf(at) is { } text)
                {
                    typed[at] = text.Length > 0 ? axis.ParseOne(text) : ValueOfEmpty(axis, typed);
                }

                bool isOnOwnScale = _frame.ScaleOf(at) is null;
                double value = isOnOwnScale ? typed[at] : axis.FromScale(_frame.ToPoint(typed), typed[at]);
                axis.Check(value);
                for (int earlier = 0; earlier < at; earlier++)
                {
                    axis.CheckBeside(_names[earlier], typed[earlier], typed[at]);
                }
            }
        }
        catch (InputException refusal)
        {
            throw new InputException($"--{_names[at]}: {refusal.Message}");
        }

        _solver.Check(_frame.ToPoint(typed));
        return typed;
    }

    /// <summary>A table has empty cells where a point does without an axis, and it must serve as input too.</summary>
    private double ValueOfEmpty(Axis axis, double[] typed)
    {
        if (axis.AllowsNone)
        {
            return Axis.None;
        }

        bool lacksNeeded = axis.Needs is { } needed && typed[Array.IndexOf(_names, needed)] == Axis.None;
        return lacksNeeded ? axis.AbsentValue : throw new InputException("a number is missing");
    }
}
