using System.Runtime.InteropServices;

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
        row.Mu = reader.ReadDiagonal();
        if (copies == 2)
        {
            reader.ReadDoubles(MemoryMarshal.Cast<Pair, double>(row.Values.AsSpan()));
            return row;
        }

        foreach (ref Pair value in row.Values.AsSpan())
        {
            double c = reader.ReadDouble();
            double g = reader.ReadDouble();
            value = new Pair(c * Matrix2.Identity, g * Matrix2.Identity);
        }

        return row;
    }

    /// <summary>C and G at a lag, by interpolation on the row's mesh.</summary>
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
        writer.Write(time);
        writer.WriteDiagonal(Mu);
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
