"""The practice room, for free practice and for whoever sets `Terms`, such as an assignment.

Nothing here checks who may sing the version. That is for the calling view:

    def begin(request):                                 def upload(request):
        try:                                                try:
            with transaction.atomic():                          upload = read_upload(request, terms)
                take = begin_take(request, version, terms)      with transaction.atomic():
                ...  # May raise Refusal too.                       take = accept_upload(upload, version, terms)
        except Refusal as refusal:                          except Refusal as refusal:
            return refusal.response()                           return render_room(..., refusal=refusal)
        return begun(take)                                  return redirect(take)
"""

from collections.abc import Mapping
from copy import copy
from dataclasses import asdict, dataclass, replace
from typing import Any, cast

from django.core.files import File
from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from assessment.audio import AudioError
from assessment.policy import KeyPolicy, Policy, RhythmPolicy
from scores.melody import Melody
from sightsing.accounts.models import User, signed_in
from sightsing.exercises.drawing import score_response
from sightsing.exercises.facts import beat_of, facts_of, in_words, tempo_mark
from sightsing.exercises.models import ExerciseVersion
from sightsing.practice.models import Profile, TakeAids
from sightsing.songs.stage import SONG_START_S, stage_of
from sightsing.takes import recordings, stream
from sightsing.takes.aids import SYLLABLES, Aids
from sightsing.takes.cues import cues_for
from sightsing.takes.forms import FASTEST_BPM, SLOWEST_BPM, BeginForm, ChoicesForm, UploadForm, faults_of
from sightsing.takes.models import State, Take
from sightsing.takes.naming import live_names, note_name
from sightsing.takes.openings import octave_shift, openings_for
from sightsing.takes.terms import Terms

__all__ = ["Refusal", "Terms", "accept_upload", "begin_take", "begun", "draw_score", "read_upload", "render_room"]


class Refusal(Exception):
    """Why there is no take, as a sentence for the singer."""

    def __init__(self, sentence: str, *, status: int = 400) -> None:
        super().__init__(sentence)
        self.status = status

    def response(self) -> JsonResponse:
        """For the begin URL. The page shows the sentence."""
        return JsonResponse({"error": str(self)}, status=self.status)


@dataclass(frozen=True)
class Upload:
    """A file that is known to hold sound."""

    singer: User
    file: File


def render_room(
    request: HttpRequest,
    version: ExerciseVersion,
    terms: Terms,
    *,
    context: Mapping[str, Any] | None = None,
    refusal: Refusal | None = None,
) -> HttpResponse:
    """`context` is for the banner. `refusal` is that of an upload."""
    profile = Profile.of(signed_in(request))
    aids = terms.aids(profile.aids, terms.policy or _own_policy(profile, None))
    choices = ChoicesForm(None, instance=profile)
    choices.initial.update(asdict(aids))
    fixed = set(terms.fixed_aids)
    if terms.policy:
        choices.initial.update(key=terms.policy.key, rhythm=terms.policy.rhythm)
        fixed |= {"key", "rhythm", "metronome"} if terms.policy.rhythm == "metronome" else {"key", "rhythm"}
    for name in fixed:
        choices.fields[name].disabled = True
    page = {
        "version": version,
        "title": version.title,
        "terms": terms,
        "profile": profile,
        "choices": choices,
        "has_fixed_choices": bool(fixed),
        "refusal": refusal,
        "max_upload_mb": recordings.MAX_UPLOAD_MB,
        **(stage_of(version.song) if version.is_song else _music_stand(version, terms, profile, aids)),
    }
    template = "songs/sing.html" if version.is_song else "takes/sing.html"
    return render(request, template, {**(context or {}), **page}, status=refusal.status if refusal else 200)


def draw_score(request: HttpRequest, version: ExerciseVersion, terms: Terms) -> HttpResponse:
    """The engraved score, with no syllables but those that the terms allow."""
    if "syllables" in terms.fixed_aids:
        query = request.GET.copy()
        query["syllables"] = terms.fixed_aids["syllables"]
        request = copy(request)
        request.GET = query  # type: ignore[assignment]
    return score_response(request, version)


def begin_take(request: HttpRequest, version: ExerciseVersion, terms: Terms) -> Take:
    """Starts a streamed take. What the page asks for counts only where the terms leave it open. Raises Refusal."""
    singer = signed_in(request)
    device, choices = BeginForm(request.POST), ChoicesForm(request.POST.dict(), instance=Profile.of(singer))
    if not (device.is_valid() and choices.is_valid()):
        raise Refusal(faults_of(device) or faults_of(choices))
    sent = device.cleaned_data
    policy = terms.policy or _own_policy(choices.instance, sent["tempo"])
    beat_zero_s = SONG_START_S if version.is_song else cues_for(version.melody, policy.tempo_bpm).beat_zero_s
    with transaction.atomic():
        take = stream.begin(
            singer,
            version,
            replace(policy, beat_zero_s=beat_zero_s, latency_s=sent["latency"]),
            sample_rate=sent["sample_rate"],
            voice_processing=sent["voice_processing"],
        )
        _note_aids(take, choices.instance, terms)
    return take


def begun(take: Take) -> JsonResponse:
    """The begin URL's answer: where the take is, and what the page is to play and show."""
    aids = take.sung_with.aids
    answer = {"url": take.get_absolute_url(), "aids": asdict(aids), "latency_s": take.policy.latency_s}
    if not take.version.is_song:
        answer["cues"] = asdict(cues_for(take.version.melody, take.policy.tempo_bpm, metronome=aids.metronome))
    return JsonResponse(answer, status=201)


def read_upload(request: HttpRequest, terms: Terms) -> Upload:
    """Decodes the whole file, so call it before a transaction, which others may be waiting for. Raises Refusal."""
    if not terms.uploads:
        raise Refusal(_("This one has to be sung live, so a recording cannot be uploaded."), status=403)
    form = UploadForm(request.POST, request.FILES)
    if not form.is_valid():
        raise Refusal(str(form.errors["audio"][0]))
    try:
        recordings.check_upload(form.cleaned_data["audio"])
    except AudioError as error:
        raise Refusal(str(error)) from error
    return Upload(signed_in(request), form.cleaned_data["audio"])


def accept_upload(upload: Upload, version: ExerciseVersion, terms: Terms) -> Take:
    """Stores the file. Its take is graded once the caller's transaction commits."""
    profile = Profile.of(upload.singer)
    policy = terms.policy or _own_policy(profile, None)
    if terms.policy is None and policy.rhythm == "metronome":  # The recording was made without our click.
        policy = replace(policy, rhythm="free")
    take = recordings.store_upload(upload.singer, version, policy, upload.file)
    _note_aids(take, profile, terms)
    return take


def _music_stand(version: ExerciseVersion, terms: Terms, profile: Profile, aids: Aids) -> dict[str, Any]:
    """What the page needs for a score."""
    melody = version.melody
    written_bpm = (terms.policy and terms.policy.tempo_bpm) or melody.tempo_bpm
    bpm = round(written_bpm if terms.policy else min(max(written_bpm, SLOWEST_BPM), FASTEST_BPM))
    return {
        "is_first_visit": not profile.singer.takes.filter(state=State.GRADED).exists(),
        "score_url": terms.score_url or reverse("exercise-score", args=[version.exercise_id, version.number]),
        "facts": facts_of(melody),
        "first_note": note_name(melody.notes[0], aids.syllables),
        "notes_in_words": in_words(melody),
        "tempo": _tempo(melody, bpm),
        "music": {
            "openings": openings_for(melody, profile.voice),
            "first_note": {system: note_name(melody.notes[0], system) for system in SYLLABLES},
            "live_names": {system: live_names(melody, system) for system in SYLLABLES},
            "rehearsal": _rehearsal(melody, bpm, profile) if terms.unmarked_practice else None,
        },
    }


def _tempo(melody: Melody, bpm: int) -> dict[str, Any]:
    """The slider counts quarter notes, and its label counts the beats that the score does."""
    sign, beats = beat_of(melody)
    reach = {"min": max(bpm // 2, SLOWEST_BPM), "max": min(bpm * 3 // 2, FASTEST_BPM)}
    return {"value": bpm, "mark": tempo_mark(melody, bpm), "sign": sign, "beats": beats, **reach}


def _rehearsal(melody: Melody, tempo_bpm: float, profile: Profile) -> dict[str, Any]:
    """All that practice without marks needs, so that it asks nothing more of the server."""
    shift = octave_shift(melody, profile.voice)
    return {
        "tempo": tempo_bpm,
        "cues": asdict(cues_for(melody, tempo_bpm, metronome=True)),
        "pitches": [note.pitch + shift for note in melody.notes],
    }


def _note_aids(take: Take, profile: Profile, terms: Terms) -> None:
    aids = terms.aids(profile.aids, take.policy)
    TakeAids.objects.create(take=take, may_practise=terms.unmarked_practice, **asdict(aids))


def _own_policy(profile: Profile, tempo_bpm: float | None) -> Policy:
    key, rhythm = cast(KeyPolicy, profile.key), cast(RhythmPolicy, profile.rhythm)
    return Policy(key=key, rhythm=rhythm, tempo_bpm=tempo_bpm, scale="points")
