using System.Globalization;

namespace IoCluster.Physics.Simulation;

/// <summary>Numbers in messages, spelled as the tables spell them.</summary>
internal static class Digits
{
    /// <summary>The shortest digits that read back exactly, for a value that is to be typed.</summary>
    public static string All(double value) => value.ToString(CultureInfo.InvariantCulture).Replace('E', 'e');

    /// <summary>Three significant digits.</summary>
    public static string Few(double value)
    {
        // The digits are read back because G3 itself would write 1230 as 1.23E+03.
        string rounded = value.ToString("G3", CultureInfo.InvariantCulture);
        return All(double.Parse(rounded, CultureInfo.InvariantCulture));
    }
}
