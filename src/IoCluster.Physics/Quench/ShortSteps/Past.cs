namespace IoCluster.Physics.Quench.ShortSteps;

/// <summary>
/// All that a step needs of earlier times: C and G as their least-squares polynomials on each pair of cells, and their
/// rows at the present time. That is enough for any integral against a smooth row, even on the diagonal, where C has a
/// kink and G a jump. A past never changes, and the next one shares its tiles.
/// </summary>
/// <param name="Cells">From t = 0 to the present. The first is the instant t = 0.</param>
/// <param name="Strips">For each cell of t, the patches for the cells of s up to and including that cell.</param>
/// <param name="Edge">For each cell of s, the patch at the present time. Its 8 rows of nodes are the same.</param>
/// <param name="Overlap">q at the present time.</param>
/// <param name="MuShift">What coupling added to μ in the last step, as a first guess for the next.</param>
internal sealed record Past(Cell[] Cells, Patch[][] Strips, Patch[] Edge, double Overlap, Matrix2 MuShift)
{
    public double Time => Cells.Length == 0 ? 0 : Cells[^1].End;

    /// <summary>At t = 0 the copies are independent.</summary>
    public static Past AtStart(QuenchEquations equations)
    {
        var empty = new Past(Cells: [], Strips: [], Edge: [], Overlap: 0, MuShift: default);
        return empty.WithInstant(equations);
    }

    public static Past Read(BinaryReader reader, int copies)
    {
        int count = reader.ReadCount();
        var cells = new Cell[count];
        var strips = new Patch[count][];
        for (int cell = 0; cell < count; cell++)
        {
            cells[cell] = new Cell(reader.ReadDouble(), reader.ReadDouble());
            strips[cell] = ReadPatches(reader, cell + 1, copies);
        }

        Patch[] edge = ReadPatches(reader, count, copies);
        double overlap = reader.ReadDouble();
        return new Past(cells, strips, edge, overlap, MuShift: reader.ReadDiagonal());
    }

    /// <summary>This past, with the present time marked as a t′ to follow.</summary>
    public Past WithInstant(QuenchEquations equations)
    {
        var instant = new Cell(Time, Time);
        Patch[] edge = [.. Edge, EqualTimes(equations)];
        return this with { Cells = [.. Cells, instant], Strips = [.. Strips, edge], Edge = edge };
    }

    /// <summary>The patch that holds C(t,t) and G(t,t) of the present time at every node.</summary>
    public Patch EqualTimes(QuenchEquations equations)
    {
        Matrix2 correlation = QuenchEquations.EqualTimes(Overlap);
        Matrix2 response = Matrix2.Mobility(equations.Protocol.At(Time).Gamma);
        Tile c = Tile.Of(equations.Copies, (_, _) => correlation);
        Tile g = Tile.Of(equations.Copies, (_, _) => response);
        return new Patch(c, g);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Cells.Length);
        for (int cell = 0; cell < Cells.Length; cell++)
        {
            writer.Write(Cells[cell].Start);
            writer.Write(Cells[cell].End);
            WritePatches(writer, Strips[cell]);
        }

        WritePatches(writer, Edge);
        writer.Write(Overlap);
        writer.WriteDiagonal(MuShift);
    }

    private static void WritePatches(BinaryWriter writer, Patch[] patches)
    {
        foreach (Patch patch in patches)
        {
            writer.WriteDoubles(patch.C.Values);
            writer.WriteDoubles(patch.G.Values);
        }
    }

    private static Patch[] ReadPatches(BinaryReader reader, int count, int copies)
    {
        var patches = new Patch[count];
        for (int cell = 0; cell < count; cell++)
        {
            patches[cell] = Patch.Zero(copies);
            reader.ReadDoubles(patches[cell].C.Values);
            reader.ReadDoubles(patches[cell].G.Values);
        }

        return patches;
    }
}
