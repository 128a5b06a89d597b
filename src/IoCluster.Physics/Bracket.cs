namespace IoCluster.Physics;

/// <summary>Finds when something first holds, with no tolerance that a result could depend on.</summary>
internal static class Bracket
{
    /// <summary>Narrows a bracket, of which only the later end has passed, to the last bit.</summary>
    public static double FirstPassed(Func<double, bool> hasPassed, double before, double after)
    {
        double middle = (before + after) / 2;
        while (before < middle && middle < after)
        {
            if (hasPassed(middle))
            {
                after = middle;
            }
            else
            {
                before = middle;
            }

            middle = (before + after) / 2;
        }

        return after;
    }
}
