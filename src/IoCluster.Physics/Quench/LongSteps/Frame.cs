using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace IoCluster.Physics.Quench.LongSteps;

/// <summary>C(t, t − τ) and G(t, t − τ) at one t, at the nodes of a mesh, and μ(t).</summary>
internal sealed class Row(double time, Pair[] values)
{
    public double Time => time;

    public Pair[] Values => values;

    public Matrix2 Mu { get; set; }

    public static Row Read(BinaryReader reader, int nodes, int copies)
    {
        var row = new Row(reader.ReadDouble(), new Pair[nodes]);
        row.Mu = new Matrix2(reader.ReadDouble(), 0, 0, reader.ReadDouble());
        if (copies == 2)
        {
            reader.ReadDoubles(MemoryMarshal.Cast<Pair, double>(row.Values.AsSpan()));
            return row;
        }

        foreach (ref Pair value in row.Values.AsSpan())
        {
            value = new Pair(reader.ReadDouble() * Matrix2.Identity, reader.ReadDouble() * Matrix2.Identity);
        }

        return row;
    }

    public Pair ValueAt(LagMesh mesh, double lag)
    {
        Span<double> weights = stackalloc double[Radau.Room];
        int cell = 0;
        int first = mesh.Locate(lag, time, ref cell, weights);
        return Pair.Of(Pair.Combine(weights, values, first));
    }

    /// <summary>Of uncoupled copies, one entry of each matrix is enough.</summary>
    public void Write(BinaryWriter writer, int copies)
    {
        writer.WriteDoubles([time, Mu.M11, Mu.M22]);
        if (copies == 2)
        {
            writer.WriteDoubles(MemoryMarshal.Cast<Pair, double>(values));
            return;
        }

        foreach (Pair value in values)
        {
            writer.WriteDoubles([value.C.M11, value.G.M11]);
        }
    }
}

/// <summary>C and G for a stretch of times t: at each node of a mesh, the polynomial in t through a few rows.</summary>
/// <param name="mesh">The mesh of all the rows.</param>
/// <param name="start">The stretch begins after this time. Some of the rows may be earlier.</param>
/// <param name="rows">By rising time. The stretch ends with the last.</param>
internal sealed class Frame(LagMesh mesh, double start, Row[] rows)
{
    public LagMesh Mesh => mesh;

    public Row[] Rows => rows;

    public Row Newest => rows[^1];

    public NodeRule Times { get; } = new([.. rows.Select(row => row.Time)]);

    public double Start => start;

    public double End { get; } = rows[^1].Time;

    public static Frame Read(BinaryReader reader, int copies)
    {
        LagMesh mesh = LagMesh.Read(reader);
        return new Frame(mesh, reader.ReadDouble(), [.. reader.ReadList(from => Row.Read(from, mesh.Nodes, copies))]);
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
    /// For each cell, how far the newest row is from what the rows before it foretell at this degree.
    /// </summary>
    public double[] Surprises(int degree, double rate)
    {
        Row foretold = new Frame(mesh, start, rows[..^1]).Latest(degree + 1).RowAt(End);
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
    /// The value at one point, from the weights of the rows and those of the nodes from the first on.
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

    /// <summary>The rate of change at a node, at the step's end.</summary>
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
