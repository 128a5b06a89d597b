namespace IoCluster.Physics.Quench.ShortSteps;

/// <summary>C and G on a pair of cells.</summary>
internal readonly record struct Patch(Tile C, Tile G)
{
    public static Patch Zero(int copies) => new(new Tile(copies), new Tile(copies));
}
