using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cluster.Membership;

/// <summary>
/// The certificate that all machines of one cluster share, with its private key, both as PEM. Each end of a connection
/// must show this very certificate. No authority, host name or date plays a part, so a wrong clock or a tunnel changes
/// nothing.
/// </summary>
internal sealed class ClusterKey
{
    private const string Subject = "iocluster";
    private readonly SslStreamCertificateContext _context;

    /// <exception cref="CryptographicException">The texts are not a certificate and its key.</exception>
    public ClusterKey(string certificate, string privateKey)
    {
        Certificate = certificate;
        PrivateKey = privateKey;
        using X509Certificate2 parsed = Parse(certificate, privateKey);

        X509Certificate2 usable = OperatingSystem.IsLinux() ? new X509Certificate2(parsed) : Import(parsed);
        _context = SslStreamCertificateContext.Create(usable, null, offline: true);
    }

    public string Certificate { get; }

    public string PrivateKey { get; }

    public static ClusterKey Generate()
    {
        using ECDsa key = NewKey();
        var request = new CertificateRequest($"CN={Subject}", key, HashAlgorithmName.SHA256);
        var serverUse = new Oid("1.3.6.1.5.5.7.3.1");
        var clientUse = new Oid("1.3.6.1.5.5.7.3.2");
        var signing = new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true);
        request.CertificateExtensions.Add(signing);
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([serverUse, clientUse], critical: false));
        DateTimeOffset validFrom = DateTimeOffset.UnixEpoch;
        using X509Certificate2 made = request.CreateSelfSigned(validFrom, validFrom.AddYears(200));
        return new ClusterKey(made.ExportCertificatePem(), key.ExportPkcs8PrivateKeyPem());
    }

    public SslServerAuthenticationOptions AsCoordinator() => new()
    {
        ServerCertificateContext = _context,
        ClientCertificateRequired = true,
        RemoteCertificateValidationCallback = (_, shown, _, _) => IsOurs(shown),
        CertificateChainPolicy = OfflineChain(),
        AllowTlsResume = false,
    };

    /// <param name="onStranger">Called if the other end shows another certificate.</param>
    public SslClientAuthenticationOptions AsWorker(Action onStranger) => new()
    {
        TargetHost = Subject,
        ClientCertificateContext = _context,
        RemoteCertificateValidationCallback = (_, shown, _, _) =>
        {
            bool ours = IsOurs(shown);
            if (!ours)
            {
                onStranger();
            }

            return ours;
        },
        CertificateChainPolicy = OfflineChain(),
        AllowTlsResume = false,
    };

    private static X509Certificate2 Parse(string certificate, string privateKey)
    {
        try
        {
            return X509Certificate2.CreateFromPem(certificate, privateKey);
        }
        catch (CryptographicException)
        {
            // The texts are to blame only if this system can use such keys at all.
            NewKey().Dispose();
            throw;
        }
    }

    private static ECDsa NewKey()
    {
        try
        {
            return ECDsa.Create(ECCurve.NamedCurves.nistP256);
        }
        catch (CryptographicException error)
        {
            throw new InputException(
                $"this system cannot use elliptic-curve keys, which the cluster needs ({error.Message}). " +
                "If this is Wine, run the build for Linux instead");
        }
    }

    /// <summary>
    /// TLS on Windows and macOS can use only a key that is in the system's store. It is taken out again when it is
    /// disposed.
    /// </summary>
    private static X509Certificate2 Import(X509Certificate2 parsed)
    {
        try
        {
            X509Certificate2 imported = X509CertificateLoader.LoadPkcs12(parsed.Export(X509ContentType.Pkcs12), null);
            AppDomain.CurrentDomain.ProcessExit += (_, _) => imported.Dispose();
            return imported;
        }
        catch (CryptographicException error)
        {
            throw new InputException(
                $"the system's key store did not take the cluster's key ({error.Message}). " +
                "Run as a user who has a profile here");
        }
    }

    private bool IsOurs(X509Certificate? shown) =>
        shown is not null && _context.TargetCertificate.RawDataMemory.Span.SequenceEqual(shown.GetRawCertData());

    /// <summary>A stranger's certificate must not make this machine fetch the addresses that it names.</summary>
    private static X509ChainPolicy OfflineChain() => new()
    {
        DisableCertificateDownloads = true,
        RevocationMode = X509RevocationMode.NoCheck,
        TrustMode = X509ChainTrustMode.CustomRootTrust,
    };
}
