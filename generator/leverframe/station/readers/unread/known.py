"""For each format, what does not matter, and what is known but not read. `Known` explains the patterns."""

from leverframe.station.readers.unread.judgement import Known

_XML = "@xmlns @xmlns:* @xsi:* @xml:lang @id @version "
_NOT_REPLACED = "The logic puts each signal back to stop as soon as a train enters the section beyond it."
_NO_PROTECTION = "Train protection is no part of the proof: drivers are taken to obey the signals."
_NO_LOCAL_WORKING = "Nothing is proved of working that is handed over to local staff."
_NO_FOULING = "Nothing is proved about vehicles that stand foul of a point."
_ONLY_RESTRICTS = "It can only hold a route back further, and the proof does not rely on it."

ROBUSTRAILS = Known(
    harmless=_XML
    + "Documentation @xmi:* trackSection/@pointMachine markerboard/@distance route/@dir @network",
    table="route",
    adding="*route* *Route* trackSection markerboard condition",
    lists="interlocking routetable",
)

SWTBAHN = Known(
    # The blocks, length and direction of a route all follow from its path.
    harmless="interlocking-table/orientation interlocking-table/sections interlocking-table/length",
    table="interlocking-table",
    adding="*route* *Route* *table* source",
)

TS2 = Known(
    harmless="""
        __type__ messageLogger services trainTypes trains/* trainHead/* options/* signalLibrary signalLibrary/*
        signalTypes/* signalTypes/*/* states/* signalAspects/* signalAspects/*/*
        routes/id routes/routeNum routes/initialState
        trackItems/tiId trackItems/name trackItems/x trackItems/y trackItems/xf trackItems/yf trackItems/xn
        trackItems/yn trackItems/xr trackItems/yr trackItems/reverse trackItems/placeCode trackItems/trackCode
        trackItems/maxSpeed trackItems/realLength trackItems/previousTiId trackItems/nextTiId
    """,
    lesser={
        "The logic clears a signal by its route alone, and chooses its aspect by its own rule.": (
            "trackItems/customProperties"
        ),
    },
    table="routes",
    adding="*route* *Route* beginSignal previousTiId",
)

RAILJSON = Known(
    harmless="""
        version extensions extensions/* sncf/* operational_points electrifications catenaries neutral_sections
        track_sections/curves track_sections/loading_gauge_limits track_sections/sch geo/type
        signals/linked_detector logical_signals/signaling_system
        logical_signals/next_signaling_systems logical_signals/*_parameters settings/Nf settings/is_430
        detectors/applicable_directions buffer_stops/applicable_directions speed_sections/id
        track_section_links/navigability routes/release_detectors
    """,
    lesser={"They work by their own treadles, and nothing is proved of them.": "level_crossings"},
    table="routes",
    adding="*route* *Route* entry_point ports",
)

RAILML2 = Known(
    harmless=_XML
    + """
        metadata timetable rollingstock infrastructureVisualizations visualization/* lineVis/* trackVis/*
        trackElementVis/* position/@* visualization/@* trackGroups operationControlPoints controllers speedProfiles
        infraAttrGroups infraAttrGroupRefs trackDescr additionalName designator geoCoord geoCoord/@*
        @name @code @description @absPos @absPosOffset @absDir @ocpRef @ocpStationRef @controllerRef @model
        @timetableRef @rollingstockRef track/@type track/@mainDir trackTopology/mileageChanges
        trackTopology/crossSections trackTopology/borders macroscopicNode/@* bufferStop/@* openEnd/@*
        radiusChanges tunnels bridges ownerChanges operationModeChanges electrificationChanges
        powerTransmissionChanges axleWeightChanges gaugeChanges clearanceGaugeChanges platformEdges serviceSections
        geoMappings trackConditions stopPosts trainRadioChanges switch/@type switch/@length switch/@dir
        @trackContinueRadius connection/@radius connection/@maxSpeed connection/@course connection/@orientation
        crossing/@dir crossing/@length crossing/@trackContinueCourse crossing/@normalPosition
        signal/@sigSystem signal/@virtual signal/@maskableRoute signal/@maskableATC signal/@distNearestDangerPoint
        signal/@trackDist signal/@height signal/@ruleCode signal/speed signal/etcs signal/levelCrossing
        signal/trainRadio signal/catenary signal/line signal/milepost signal/braking signal/baliseGroup
        trainDetector/@dir trainDetector/@detectionObject trainDetector/@medium trainDetector/@posInTrack
        trainDetector/@directionDetection trackCircuitBorder/@dir trackCircuitBorder/@insulatedRail
        derailer/@derailSide derailer/@kind derailer/@ruleCode levelCrossing/@dir levelCrossing/@length
        levelCrossing/@angle levelCrossing/@protection levelCrossing/@offset speedChange/@* gradientChange/@*
        route/@proceedSpeed route/@releaseTriggerHead route/@releaseTriggerRef route/@releaseSpeed
        route/@approachSpeed trackSectionRef/@sequence
        state/@remarks areas/area area/@type
    """,
    lesser={
        _NO_PROTECTION: "balises trainProtectionElements trainProtectionChanges",
        "A derailer is taken to stop vehicles from either side.": "derailer/@dir",
        _NO_LOCAL_WORKING: "locks",
        _ONLY_RESTRICTS: "route/@conditional",
    },
    table="route",
    adding="*route *Route *routes *Routes track switch crossing signal connection",
    lists="*s infrastructure",
)

RAILML3 = Known(
    harmless=_XML
    + """
        metadata common timetable rollingstock @name @code @description @sequence name name/@* designator
        assetName typeDesignator
        infrastructureVisualizations visualizations visualization/* visualization/@* *Projection/* *Projection/@*
        coordinate/@* geometricCoordinate geometricCoordinate/@* linearCoordinate *Coordinate*/@lateral*
        linearCoordinateBegin linearCoordinateEnd @positioningSystemRef gmlLocations gmlLocation networkLocation
        associatedPositioningSystem/isValid netElement/relation elementCollection* netRelation/associated*
        intrinsicCoordinate intrinsicCoordinate/@* networks/network level/@* networkResource/@ref
        geometry/horizontalCurves
        geometry/geometryPoints gradientCurve/@* lines loadingGauges operationalPoints platforms platformEdges
        electrificationSections overCrossings underCrossings serviceSections stoppingPlaces trackBeds trackGauges
        trainRadios weightLimits mileageChanges tracks/track track/* track/@* length/@* linearLocation/@*
        associatedNetElement/@* speedSection/@* speedSection/validForSpeedProfile speedSection/isValid
        spotLocation/@applicationDirection spotLocation/@intrinsicCoord bufferStop/@type border/@* borders/border
        derailerIS/@derailSide levelCrossingIS/protection levelCrossingIS/crossesElement levelCrossingIS/@activation
        levelCrossingIS/@supervision levelCrossingIS/linearLocation @basedOnTemplate @belongsToParent
        signalIS/is* signalIS/signalConstruction isTrainMovementSignal/@type switchIS/@type *Branch/@radius
        *Branch/@length *Branch/@*Speed switchIS/spotLocation crossing/spotLocation switchIS/locationReference
        trainDetectionElement/@detectedObject trainDetectionElement/@detectorMedium trainDetectionElement/@layout
        trainDetectionElement/@frequency trainDetectionElement/@detectsDirection elementState/validityTime
        tvdSection/@isBerthingTrack tvdSection/@technology tvdSection/@frequency tvdSection/@*Delay
        tvdSection/hasExitSignal tvdSection/hasResetStrategy @returnsToPreferredPosition @typicalThrowTime
        @numberOf*Actuators connectedToPowerSupply switchIL/branch* derailerIL/@preferredPosition signalIL/@isVirtual
        signalIL/@*Speed signalIL/@releaseDelay signalIL/@callOnAspectTime signalIL/protectsBlockExit
        levelCrossingIL/@* isLevelCrossingType powerSuppliesIL signalBoxes controllers specificIMs
        specificInfrastructureManagers specificIM specificIM/* usesTypes/* specificInfrastructureManager/*
        routeReleaseGroupsRear routeReleaseGroupRear routeReleaseGroupRear/@*elay routeReleaseGroupsAhead
        route/hasReleaseGroup route/routeActivationSection route/@processingDelay route/@locksAutomatically
        route/@*Speed route/@priorityRank route/@proceedAspectDelay route/@residualRouteReleaseDelay
        route/@signalClosureDelay route/hasIndication*
        route/intermediateCodePoint reasonForConflict overlap/@overlapSpeed overlap/@length
        overlap/@overlapValidityTime overlap/isLimitedBy overlap/relatedToTrackAsset @protectingSide
        routeRelation/@usage hasDangerPoint dangerPoints destinationPoints/destinationPoint hasRouteType hasAspect
    """,
    lesser={
        _NOT_REPLACED: "routeEntry/nonReplacement",
        _NO_PROTECTION: "balises baliseGroups trainProtectionElements etcsAreas radioBlockCentres ETCS*",
        _NO_LOCAL_WORKING: """
            shuntingZones localOperationAreas workZones permissionZones keyLocksIS keyLocksIL keys @isKeyLocked
        """,
        _ONLY_RESTRICTS: """
            hasPositionRestriction restrictionAreas route/switchPositionInDepartureTrack
            overlap/requiresLevelCrossingInState
        """,
        _NO_FOULING: "hasFoulingTrainDetectors hasGaugeClearanceMarker",
        "The overlap's timer is taken to start when the train is wholly in the route's last section.": (
            "releaseTriggerSection @overlapReleaseCondition"
        ),
        "A level crossing is taken to be closed by the routes over it.": (
            "levelCrossingsIL/levelCrossingIL levelCrossingIL/*activat* levelCrossingIL/hasTvdSection"
        ),
        "No route that was read refers to it.": "routeRelation overlap",
        "The routes that it strings together are proved one by one.": "combinedRoutes",
        "Everything is read as in force at once, whatever its dates.": "isValid",
    },
    table="route routeRelation overlap conflictingRoute",
    adding="*route *Route *routes *Routes netElement netRelation signal* switch* crossing tvdSection",
    lists="""
        *s *sIS *sIL *sRear assetsForIL assetsForInterlocking infrastructure interlocking topology geometry network
        functionalInfrastructure associatedPositioningSystem specificIM specificInfrastructureManager
        overlapRelease visualization
    """,
)

PLANPRO = Known(
    harmless=_XML
    + """
        PlanPro_Schnittstelle_Allg Objektmanagement LST_Zustand_Start LST_Zustand_Information Untergewerk_Art
        Identitaet Objektreferenzen Datum_Regelwerk ID_Bearbeitungsvermerk ID_Anhang* ID_Oertlichkeit*
        ID_Regelzeichnung ID_Stellelement Bezeichnung Bezeichnung/* Punkt_Objekt_Strecke Seitliche* Richtungsbezug
        Wirkrichtung Anhang Bearbeitungsvermerk Aussenelementansteuerung Bahnsteig_* Bedien_* ESTW_Zentraleinheit
        Technik_Standort Unterbringung Uebertragungsweg Stellelement Regelzeichnung* Oertlichkeit Strecke*
        Kabel* Trasse_* Lieferobjekt Binaerdaten ZN* ZL* Akteur* Technischer_* Ueberhoehung* Hoehenlinie
        Gleis_Art Gleis_Baubereich Gleis_Bezeichnung Gleis_Fahrbahn Gleis_Lichtraum Gleis_Schaltgruppe
        Gleis_Abschluss_Art GEO_Kante GEO_Kante_Allg GEO_Knoten GEO_Punkt GEO_Punkt_Allg/* TOP_Knoten Knotenname
        ID_GEO_Knoten Hoehenpunkt_Allg/* Geschwindigkeitsprofil_Allg/* Markanter_Punkt Sonstiger_Punkt
        FMA_Komponente FMA_Element FMA_Anlage/FMA_Anlage_* FMA_Anlage/ID_Gleisfreimelde_Innenanlage
        FMA_Anlage/ID_Uebertragung* Gleis_Abschnitt/Geschwindigkeit Schaltmittel_Zuordnung Zugeinwirkung
        Signal_Befestigung Signal_Rahmen Signal_Signalbegriff Signal_Fank_Zuordnung Signal_Real/* Signal_Real_Aktiv/*
        Signal_Real_Aktiv_Schirm/* Signal_Fiktiv/* Signal_Fstr Signal_Fstr_S
        W_Kr_Anlage ID_W_Kr_Anlage Weiche_Vorzugslage Vorzugslage_Automatik
        Weiche_Element/Auffahrortung Weiche_Element/ID_Signal
        Weiche_Element/ID_Grenzzeichen Gleissperre_Element Zungenpaar/* Kreuzung/* Entgleisungsschuh
        Besonderes_Fahrwegelement Austausch_Antriebe Schluessel Schloss_W/* Schloss/*
        BUE_Anlage_Allg BUE_Anlage/ID_* BUE_Anlage/Punkt_Objekt_TOP_Kante BUE_Anlage_* BUE_Schnittstelle
        BUE_Spezifisches_Signal BUE_Einschaltung/BUE_Einschaltung_* BUE_Einschaltung_Hp BUE_Ausschaltung BUE_Bedien_*
        BUE_Gefahrraum_Eckpunkt BUE_Kante BUE_Kreuzungsplan BUE_WS_Fstr_Zuordnung Gleis_Am_Bue Sicherheitsabstand
        GFR_* Schrankenantrieb Verkehrszeichen F_Bedienung Fstr_Reihenfolge Fstr_V_Hg Automatische_Einstellung
        Fstr_Vsigabstand_Verkuerzt Fstr_Mittel_V_Aufwertung DWeg_Vorzug Start_Signal_Charakter Fstr_Signalisierung
        Fstr_Umfahrpunkt Fstr_DWeg_Allg DWeg_Reihenfolge DWeg_V_Aufwertung_Verzicht ID_FMA_Anlage_Zielgleis
        ID_PZB_Gefahrpunkt Fstr_Zug/ID_BUE_Einschaltung Fla_Signal_Zielsperrung EKW_Kr_Anteil Nachlaufverhinderung
    """,
    lesser={
        _NOT_REPLACED: "Fstr_Nichthaltfall",
        _NO_PROTECTION: """
            PZB_* Datenpunkt* Balise ETCS_* LEU_* RBC ZUB_* FT_* EV_Modul Prog_Datei_Gruppe ATO_* ZBS_* Luft_*
        """,
        _NO_LOCAL_WORKING: "NB NB_* Schloss Schlosskombination Schluesselsperre",
        _ONLY_RESTRICTS: "Fstr_Abhaengigkeit Signal_Fstr_Aus_Inselgleis ID_Weichenlaufkette Weichenlaufkette*",
        _NO_FOULING: "GZ_Freimeldung_*",
        "The line block is taken to keep one train, one way, on each line out of the station.": "Block_*",
        "The routes that it strings together are proved one by one.": "Fstr_Aneinander*",
        "No route that was read uses it.": "Container/Fstr_DWeg* Container/Fstr_Fahrweg Container/Fla_*",
        "A driver is taken to obey the route's own signal.": "ID_Signal_Gruppenausfahrt",
    },
    table="Fstr_Zug_Rangier Fstr_Fahrweg Fstr_DWeg Fstr_DWeg_W_Kr Fla_Schutz Fla_Freimelde_Zuordnung Fla_Zwieschutz",
    adding="Fstr_* Fla_* TOP_Kante Signal W_Kr_Gsp_* Container",
    lists="LST_Planung Fachdaten Ausgabe_Fachdaten LST_Zustand LST_Zustand_Ziel Container Basis_Objekt_Allg",
)
