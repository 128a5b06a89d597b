using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace IoCluster.Physics.Quench.LongSteps;

/// <summary>C and G for a stretch of times t: at each node of a mesh, the polynomial in t through a few rows.</summary>
/// <param name="mesh">The mesh of all the rows.</param>
/// <param name="start">The stretch begins after this time. Some of the rows may be earlier.</param>
/// <param name="rows">By rising time. The stretch ends with the last.</param>
internal sealed class Frame(LagMesh mesh, double start, Row[] rows)
{
    public LagMesh Mesh => mesh;

    public Row[] Rows => rows;

    public Row Newest => rows[^1];

    /// <summary>The polynomials in t whose nodes are the times of the rows.</summary>
    public NodeRule Times { get; } = new([.. rows.Select(row => row.Time)]);

    public double Start => start;

    public double End { get; } = rows[^1].Time;

    public static Frame Read(BinaryReader reader, int copies)
    {
        LagMesh mesh = LagMesh.Read(reader);
        double start = reader.ReadDouble();
        List<Row> rows = reader.ReadList(from => Row.Read(from, mesh.Nodes, copies));
        return new Frame(mesh, start, [.. rows]);
    }

    public void Write(BinaryWriter writer, int copies)
    {
        mesh.Write(writer);
        writer.Write(start);
        writer.WriteList(rows, row => row.Write(writer, copies));
    }

    /// <summary>The frame of at most so many of the newest rows.</summary>
    public Frame Latest(int count) => new(mesh, start, [.. rows.TakeLast(count)]);

    /// <summary>
    /// For each cell, how far the newest row is from the polynomial of this degree through the rows before it. That
    /// <i>surprise</i> measures the error of the last step.
    /// </summary>
    public double[] Surprises(int degree, double rate)
    {
        var before = new Frame(mesh, start, rows[..^1]);
        Row foretold = before.Latest(degree + 1).RowAt(End);
        double[] surprises = new double[mesh.Cells];
        for (int node = 0; node < mesh.Nodes; node++)
        {
            int cell = LagMesh.CellOf(node);
            Pair miss = Newest.Values[node] - foretold.Values[node];
            surprises[cell] = Math.Max(surprises[cell], miss.Size(rate * mesh.Length(cell, End)));
        }

        return surprises;
    }

    /// <summary>The whole row at a time, which may also lie a step ahead.</summary>
    public Row RowAt(double time)
    {
        var row = new Row(time, new Pair[mesh.Nodes]);
        Span<double> weights = stackalloc double[NodeRule.Lanes];
        Interpolate(time, weights, row.Values);
        for (int j = 0; j < rows.Length; j++)
        {
            row.Mu += weights[j] * rows[j].Mu;
        }

        return row;
    }

    /// <summary>Writes the weight of each row at a time, and the values at the nodes then.</summary>
    public void Interpolate(double time, Span<double> weights, Span<Pair> values)
    {
        Times.Basis(time, weights);
        values.Clear();
        for (int j = 0; j < rows.Length; j++)
        {
            Pair.AddTo(values, weights[j], rows[j].Values);
        }
    }

    /// <summary>
    /// C and G at one time and lag, from the weights of the rows at that time and those of the nodes of a cell at that
    /// lag.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Value(ReadOnlySpan<double> rowWeights, int first, ReadOnlySpan<double> nodeWeights)
    {
        Vector512<double> sum = default;
        for (int j = 0; j < rows.Length; j++)
        {
            sum += rowWeights[j] * Pair.Combine(nodeWeights, rows[j].Values, first);
        }

        return sum;
    }

    /// <summary>dC/dt and dG/dt along the path of a node, at the time of the newest row.</summary>
    public Pair Rate(int node)
    {
        // The weights add up to 0. Taking differences first keeps the digits when the steps are short.
        Pair sum = default;
        for (int j = 0; j < rows.Length - 1; j++)
        {
            sum += Times.Slope(rows.Length - 1, j) * (rows[j].Values[node] - Newest.Values[node]);
        }

        return sum;
    }
}
