namespace IoCluster.Physics.Simulation;

/// <summary>The reasons why a row is not to be taken as it stands, in words for the user.</summary>
internal static class Doubts
{
    public const string OneSample = "one sample gives no errors: raise --samples";

    /// <summary>The message of the reasons that are not null.</summary>
    public static string Join(params string?[] reasons) => string.Join("; ", reasons.OfType<string>());

    /// <summary>A finished row is ok unless one of these reasons is not null.</summary>
    public static (Status Status, string Message) Verdict(params string?[] reasons)
    {
        string message = Join(reasons);
        return (message.Length == 0 ? Status.Ok : Status.Inexact, message);
    }
}
