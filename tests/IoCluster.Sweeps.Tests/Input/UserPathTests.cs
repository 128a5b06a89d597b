using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Input;

public sealed class UserPathTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("link/../which", "", "far")]
    [InlineData("../which", "link", "far")]
    [InlineData("link/./..//which", "", "far")]
    [InlineData("link/../../which", "", "near")]
    [InlineData("link/../deep/../which", "", "far")]
    [InlineData("chain/../which", "", "far")]
    [InlineData("crooked/../which", "", "far")]
    [InlineData("far/../which", "", "near")]
    public void Two_dots_lead_to_the_parent_of_what_a_link_leads_to(string typed, string folder, string expected)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows cuts the two dots out as text.");
        Directory.CreateDirectory(In("far/deep"));
        _scratch.Write("which", "near");
        _scratch.Write("far/which", "far");
        File.CreateSymbolicLink(In("link"), "far/deep");
        File.CreateSymbolicLink(In("chain"), In("link"));
        File.CreateSymbolicLink(In("crooked"), "link/../deep");

        Assert.Equal(expected, File.ReadAllText(PathOf(typed, In(folder))));
    }

    [Fact]
    public void A_path_that_the_shell_could_not_follow_is_refused()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows cuts the two dots out as text.");
        File.CreateSymbolicLink(In("dangling"), "unmounted/data");
        File.CreateSymbolicLink(In("loop"), "loop");

        Assert.Contains("there is no folder", Refusal("missing/../x"));
        Assert.Contains("there is no folder", Refusal("dangling/../x"));
        Assert.Contains("leads back to itself", Refusal("loop/../x"));
    }

    [Theory]
    [InlineData("runs/x")]
    [InlineData("../x")]
    [InlineData("./~/x")]
    [InlineData("~$book.csv")]
    [InlineData("a..b/x~")]
    public void Other_paths_keep_their_spelling(string typed) => Assert.Equal(typed, PathOf(typed, ""));

    [Fact]
    public void A_tilde_is_the_home_folder_wherever_the_sweep_file_is()
    {
        string home = Environment.GetFolderPath(
            Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);
        Assert.Equal(home, PathOf("~", "files"));
        Assert.Equal(Path.Join(home, "runs/x"), PathOf("~/runs/x", "files"));
        Assert.Contains("--out: write out the home folder that ~ann stands for", Refusal("~ann/runs"));
    }

    private static string PathOf(string typed, string folder) => new Entry("out", typed, "--out", folder).AsPath;

    private string In(string name) => Path.Combine(_scratch.Folder, name);

    private string Refusal(string typed) => Assert.Throws<InputException>(() => PathOf(typed, _scratch.Folder)).Message;
}
