namespace IoCluster.Sweeps.Input;

/// <summary>Input that is refused, with exit code 2. The message names the cause and the way out.</summary>
internal sealed class InputException(string message) : Exception(message)
{
    /// <summary>Reads something, and begins any refusal with the place that it came from.</summary>
    public static T At<T>(string place, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException refusal)
        {
            throw new InputException($"{place}: {refusal.Message}");
        }
    }
}
