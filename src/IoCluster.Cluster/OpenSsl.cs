using System.Security.Cryptography;

namespace IoCluster.Cluster;

/// <summary>
/// On Linux .NET takes ciphers and secure random numbers from the system's OpenSSL. If that is missing, their first use
/// aborts the process. Akka, workers' links, PostgreSQL's passwords and the dashboard's token all use them.
/// </summary>
internal static class OpenSsl
{
    /// <summary>Makes sure that it can be used.</summary>
    /// <exception cref="IOException">This machine has none.</exception>
    public static void Require()
    {
        if (!OperatingSystem.IsLinux())
        {
            return;
        }

        // Every OpenSSL has this cipher, and .NET answers the question without aborting.
        if (!AesGcm.IsSupported)
        {
            throw new IOException(
                "this machine has no OpenSSL library (libssl.so.3 or libssl.so.1.1). Install the package openssl, " +
                "or put a folder that has the library, such as the lib of a conda environment, in LD_LIBRARY_PATH");
        }

        // TLS looks into the home folder for certificates, and fails for a user who has none, as a service may not.
        // For such a user .NET otherwise takes the root folder, and that will do here too.
        if (string.IsNullOrEmpty(Environment.GetEnvironmentVariable("HOME")))
        {
            Environment.SetEnvironmentVariable("HOME", Environment.GetFolderPath(
                Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify));
        }
    }
}
