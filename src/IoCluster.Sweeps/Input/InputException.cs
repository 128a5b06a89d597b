namespace IoCluster.Sweeps.Input;

/// <summary>Input that is refused. The message names the cause and the way out; the program ends with exit code 2.</summary>
internal sealed class InputException(string message) : Exception(message);
