namespace IoCluster.Physics;

/// <summary>Finds when something first holds, with no tolerance that a result could depend on.</summary>
internal static class Bracket
{
    /// <summary>Narrows a bracket, of which only the later end has passed, to the last bit.</summary>
    public static double FirstPassed(Func<double, bool> hasPassed, double before, double after)
    {
        for (double middle = (before + after) / 2; before < middle && middle < after; middle = (before + after) / 2)
        {
            if (hasPassed(middle))
            {
                after = middle;
            }
            else
            {
                before = middle;
            }
        }

        return after;
    }
}
